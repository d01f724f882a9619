"""Going over a dataset. Where training would stop at the first fault, this reports them all."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from chestlab.datasets.base import Dataset, Recording
from chestlab.errors import InputError
from chestlab.evaluation.audit.findings import SEVERITIES, Audit, Finding, counted, examples
from chestlab.evaluation.audit.predictors import predictor_findings
from chestlab.evaluation.audit.sounds import copy_findings, file_findings, identical_groups
from chestlab.evaluation.classes import Classes
from chestlab.evaluation.cohort import Probed
from chestlab.screener.cache import Cache
from chestlab.screener.probing import probe_all

_FEW_SUBJECTS = 10


class _Case(NamedTuple):
    name: str
    label: str
    members: list[int]  # positions among the recordings


def audit(dataset: Dataset, store: Cache, known: Iterable[Probed] = ()) -> Audit:
    """Check a dataset. Only files new to the ``store`` are decoded, and ``known`` ones are not even read."""
    listing = dataset.read()
    recordings = listing.recordings
    facts = {one.recording.path: one.facts for one in known}
    unknown = [one.path for one in recordings if one.path not in facts]
    facts.update(zip(unknown, probe_all(unknown, store.facts), strict=True))
    probed = [Probed(one, facts[one.path]) for one in recordings]
    cases = _cases(recordings, dataset.unit)
    labels = Counter(case.label for case in cases)
    findings = [
        Finding("no_subjects", "warning", note)
        if "no subject ids" in note
        else Finding("caveat", "note", note)
        for note in listing.notes
    ]
    try:
        classes = Classes.choose(dataset, labels)
    except InputError as error:
        findings.append(Finding("classes", "error", str(error)))
        side = {}
    else:
        side = {label: chosen for label in labels if (chosen := classes.side(label)) is not None}
        findings += _class_findings(cases, recordings, side)
        if dataset.negative is None and len(classes.negative) > 1:
            message = (
                f"{len(classes.negative)} labels count as negative: {examples(classes.negative)}. If one is "
                "a misspelling or means unknown, correct it or name the true ones in dataset.negative."
            )
            findings.append(
                Finding("several_negatives", "warning", message, {"labels": list(classes.negative)})
            )

    sides = [side.get(one.label) if dataset.unit == "case" else None for one in recordings]
    findings += [*file_findings(probed), *copy_findings(probed, sides), *_annotation_findings(probed)]
    usable = {index for index, one in enumerate(probed) if one.facts.status == "ok"}
    usable -= {i for group in identical_groups(probed) if {sides[i] for i in group} >= {0, 1} for i in group}
    kept = [
        case._replace(members=members)
        for case in cases
        if case.label in side and (members := [index for index in case.members if index in usable])
    ]
    if len({side[case.label] for case in kept}) == 2:
        heard = [[probed[index] for index in case.members] for case in kept]
        findings += predictor_findings(heard, np.array([side[c.label] for c in kept]), dataset.confounders)

    totals = Counter(side.get(case.label) for case in cases)
    return Audit(
        dataset.name,
        dataset.simulated,
        n_recordings=len(recordings),
        n_subjects=len({one.subject for one in recordings}),
        n_positive=totals[1],
        n_negative=totals[0],
        labels=dict(labels.most_common()),
        findings=sorted(findings, key=lambda finding: SEVERITIES.index(finding.severity)),
    )


def _cases(recordings: Sequence[Recording], unit: str) -> list[_Case]:
    if unit == "event":
        return [
            _Case(f"{index} {number}", event.label, [index])
            for index, one in enumerate(recordings)
            for number, event in enumerate(one.annotations or ())
        ]
    members = defaultdict(list)
    for index, one in enumerate(recordings):
        members[one.case, one.label].append(index)
    return [_Case(name, label, own) for (name, label), own in members.items()]


def _class_findings(
    cases: list[_Case], recordings: Sequence[Recording], side: dict[str, int]
) -> Iterator[Finding]:
    subjects: list[set[str]] = [set(), set()]
    sides_of = defaultdict(set)
    for case in cases:
        if case.label in side:
            subjects[side[case.label]].add(recordings[case.members[0]].subject)
            sides_of[case.name].add(side[case.label])
    for name, people in zip(("negative", "positive"), subjects, strict=True):
        if not people:
            cure = (
                "Training needs both classes: add recordings, or check dataset.positive and dataset.negative."
            )
            yield Finding("one_class", "error", f"There is no {name} case. {cure}")
        elif len(people) < _FEW_SUBJECTS:
            message = (
                f"The {name} class has only {counted(len(people), 'subject')}, so figures will be uncertain."
            )
            yield Finding("few_subjects", "warning", message, {"count": len(people)})
    if torn := [name for name, own in sides_of.items() if len(own) > 1]:
        message = (
            f"The recordings of {counted(len(torn), 'case')} have conflicting labels: {examples(torn)}. "
            "Correct them, or give each visit its own value in a 'case' column."
        )
        yield Finding("conflicting_case", "error", message, {"count": len(torn), "cases": torn})
    if neither := Counter(case.label for case in cases if case.label not in side):
        which = f"{counted(neither.total(), 'case')} labelled {examples(list(neither))}"
        message = f"Left out, being of neither class: {which}."
        yield Finding("neither_class", "note", message, {"count": neither.total()})


def _annotation_findings(probed: Sequence[Probed]) -> Iterator[Finding]:
    beyond = [
        recording.path
        for recording, facts in probed
        if facts.status == "ok"
        and any(event.start >= facts.duration for event in recording.annotations or ())
    ]
    if beyond:
        message = (
            f"Events start after the audio ends in {counted(len(beyond), 'file')}: "
            f"{examples([path.name for path in beyond])}. Check that the times are in seconds."
        )
        yield Finding("events_past_end", "warning", message, {"files": list(map(str, beyond))})
