"""Going over a dataset. Where training would stop at the first fault, this reports them all."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from chestlab.datasets.base import Dataset, Recording
from chestlab.datasets.labelling import Label, Labelling, labelling_of
from chestlab.errors import InputError
from chestlab.evaluation.audit.findings import SEVERITIES, Audit, Finding
from chestlab.evaluation.audit.predictors import predictor_findings
from chestlab.evaluation.audit.sounds import copy_findings, file_findings
from chestlab.evaluation.cases import Case, Probed, form_cases, usable
from chestlab.evaluation.cautions import FEW_SUBJECTS
from chestlab.notes import CAVEAT, Note, counted, examples
from chestlab.screener.cache import Cache
from chestlab.screener.folds import subjects_by_class
from chestlab.screener.properties import probe_all
from chestlab.tasks import Task


def audit(dataset: Dataset, store: Cache, known: Iterable[Probed] = ()) -> Audit:
    """Check a dataset. Only files new to the ``store`` are decoded, and ``known`` ones are not even read."""
    listing = dataset.read()
    recordings = listing.recordings
    properties = {heard.recording.path: heard.properties for heard in known}
    unknown = [recording.path for recording in recordings if recording.path not in properties]
    properties.update(zip(unknown, probe_all(unknown, store.properties), strict=True))
    probed = [Probed(recording, properties[recording.path]) for recording in recordings]
    notes = map(Note.of, listing.notes)
    findings = [Finding(note.kind, "note" if note.kind == CAVEAT else "warning", str(note)) for note in notes]

    labels: list[Label | None] = [None] * len(recordings)
    cases, written, predictors = [], _written_labels(recordings, dataset.unit), []
    try:
        labelling = labelling_of(dataset, recordings)
        cases = form_cases(probed, labelling, dataset.unit)
    except InputError as error:
        findings.append(Finding("classes", "error", str(error)))
    else:
        findings += [*_class_findings(cases, labelling.task), *_label_findings(dataset, labelling, written)]
        labels = [labelling.label(r) if dataset.unit == "case" else None for r in recordings]
        heard = [own for own in usable(probed, labelling, dataset.unit)[0] if own.properties.status == "ok"]
        if kept := form_cases(heard, labelling, dataset.unit):
            predictors = list(predictor_findings(kept, labelling.task, dataset.confounders))
    findings += [
        *file_findings(probed),
        *copy_findings(probed, labels),
        *_annotation_findings(probed),
        *predictors,
    ]

    positive = sum(np.max(case.label) > 0 for case in cases)
    return Audit(
        dataset.name,
        dataset.simulated,
        n_recordings=len(recordings),
        n_subjects=len({recording.subject for recording in recordings}),
        n_positive=int(positive),
        n_negative=int(len(cases) - positive),
        labels=dict((_finding_counts(dataset, cases) or written).most_common()),
        findings=sorted(findings, key=lambda finding: SEVERITIES.index(finding.severity)),
    )


def _written_labels(recordings: Sequence[Recording], unit: str) -> Counter[str]:
    """How many visits or events have each label, as the dataset spells it."""
    if unit == "event":
        return Counter(event.label for recording in recordings for event in recording.annotations or ())
    return Counter(label for _, label in dict.fromkeys((r.case, r.label) for r in recordings))


def _finding_counts(dataset: Dataset, cases: Sequence[Case]) -> Counter[str]:
    answers = [np.atleast_1d(case.label) for case in cases]
    return Counter(
        {name: sum(int(own[k] == 1) for own in answers) for k, name in enumerate(dataset.findings or ())}
    )


def _class_findings(cases: Sequence[Case], task: Task) -> Iterator[Finding]:
    targets = np.array([case.label for case in cases]).reshape(len(cases), len(task.questions))
    subjects = np.array([case.subject for case in cases])
    for (_, classes), labels in zip(task.questions, targets.T, strict=True):
        for label, count in enumerate(subjects_by_class(labels, subjects, len(classes)).tolist()):
            name = (
                f"the class '{classes[label]}'"
                if classes[label]
                else ("the negative class", "the positive class")[label]
            )
            if not count:
                cure = (
                    "Training needs every class: add recordings, or check the dataset's settings of its "
                    "classes."
                )
                yield Finding("one_class", "error", f"There is no case of {name}. {cure}")
            elif count < FEW_SUBJECTS:
                message = (
                    f"There is only {counted(count, 'subject')} in {name}, so figures will be uncertain."
                )
                yield Finding(
                    "few_subjects", "warning", message.replace(" is ", " are ", count > 1), {"count": count}
                )
    visits = Counter(case.name for case in cases if case.event is None)
    if torn := [name for name, count in visits.items() if count > 1]:
        message = (
            f"The recordings of {counted(len(torn), 'case')} have conflicting labels: {examples(torn)}. "
            "Correct them, or give each visit its own value in a 'case' column."
        )
        yield Finding("conflicting_case", "error", message, {"count": len(torn), "cases": torn})


def _label_findings(dataset: Dataset, labelling: Labelling, written: Counter[str]) -> Iterator[Finding]:
    if not labelling.groups:
        return
    if neither := Counter(
        {label: count for label, count in written.items() if labelling.class_of(label) is None}
    ):
        message = (
            f"Left out, being of no class: {counted(neither.total(), 'case')} labelled "
            f"{examples(list(neither))}."
        )
        yield Finding("neither_class", "note", message, {"count": neither.total()})
    if dataset.negative is None and not dataset.classes and len(negatives := list(labelling.groups[0])) > 1:
        message = (
            f"{len(negatives)} labels count as negative: {examples(negatives)}. If one is "
            "a misspelling or means unknown, correct it or name the true ones in dataset.negative."
        )
        yield Finding("several_negatives", "warning", message, {"labels": negatives})


def _annotation_findings(probed: Sequence[Probed]) -> Iterator[Finding]:
    beyond = [
        recording.path
        for recording, properties in probed
        if properties.status == "ok"
        and any(event.start >= properties.duration for event in recording.annotations or ())
    ]
    if beyond:
        message = (
            f"Events start after the audio ends in {counted(len(beyond), 'file')}: "
            f"{examples([path.name for path in beyond])}. Check that the times are in seconds."
        )
        yield Finding("events_past_end", "warning", message, {"files": list(map(str, beyond))})
