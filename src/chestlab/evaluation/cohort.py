"""A dataset made ready for evaluation: its cases, their subjects, and what was left out."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.cluster.hierarchy import DisjointSet

from chestlab.audio import Event
from chestlab.datasets.base import Dataset, Recording
from chestlab.errors import InputError
from chestlab.evaluation.classes import Classes
from chestlab.evaluation.duplicates import similar_pairs
from chestlab.evaluation.properties import with_properties
from chestlab.evaluation.strata import case_columns, strata_of
from chestlab.files import digest
from chestlab.screener.cache import Cache
from chestlab.screener.probing import Facts, probe_all

# Sound that decodes but cannot be judged stays in the cohort, and counts against every run alike.
UNJUDGEABLE = ("silent", "too_short")


class Probed(NamedTuple):
    recording: Recording
    facts: Facts


class Exclusion(NamedTuple):
    file: str
    case: str
    reason: str
    detail: str


@dataclass(frozen=True)
class Case:
    """What gets one score: a visit with its recordings, or one annotated ``event`` of a recording."""

    name: str
    subject: str
    label: int
    recordings: tuple[Probed, ...]
    event: Event | None = None
    stratum: str = ""  # cases agree on every confounder when they agree on this
    held_out: bool = False  # from the test corpus of a cross-corpus evaluation


@dataclass(frozen=True)
class Cohort:
    dataset: Dataset
    classes: Classes
    cases: Sequence[Case]
    excluded: Sequence[Exclusion]
    notes: Sequence[str]
    confounders: Sequence[str]

    @cached_property
    def labels(self) -> np.ndarray:
        return np.array([case.label for case in self.cases], dtype=int)

    @cached_property
    def subjects(self) -> np.ndarray:
        return np.array([case.subject for case in self.cases])

    @cached_property
    def strata(self) -> np.ndarray:
        return np.array([case.stratum for case in self.cases])

    @cached_property
    def columns(self) -> pd.DataFrame:
        """Each case's metadata as text, with continuous columns in bands."""
        return case_columns([with_properties(case.recordings, self.confounders) for case in self.cases])

    @cached_property
    def digest(self) -> str:
        """Changes with the sound, labels, subjects or confounders, and not with where the files are."""
        sounds = [sorted(one.facts.digest for one in case.recordings) for case in self.cases]
        cases = [(case.subject, case.label, case.event, case.stratum, case.held_out) for case in self.cases]
        return digest(cases, sounds)


def assemble(dataset: Dataset, cache: Cache) -> Cohort:
    """Probe a dataset's files and form its cases. Whether they suffice is the evaluation's question."""
    listing = dataset.read()
    recordings = sorted(listing.recordings, key=lambda one: (one.case, one.subject, one.path.name))
    by_event = dataset.unit == "event"
    if by_event and not any(one.annotations for one in recordings):
        raise InputError(f"dataset.unit=event needs annotations, and {dataset.name} has none. Add them.")
    labels = [
        [event.label for event in one.annotations or ()] if by_event else [one.label] for one in recordings
    ]
    classes = Classes.choose(dataset, (label for own in labels for label in own))

    excluded, labelled = [], []
    for recording, own in zip(recordings, labels, strict=True):
        if any(classes.side(label) is not None for label in own):
            labelled.append(recording)
        else:
            excluded.append(_exclusion(recording, "neither_class", f"labels: {sorted(set(own))}"))
    probed = list(map(Probed, labelled, probe_all([one.path for one in labelled], cache.facts)))
    sides = defaultdict(set)
    for recording, facts in probed:
        if facts.status == "ok" and not by_event:
            sides[facts.digest].add(classes.side(recording.label))
    kept = []
    for recording, facts in probed:
        if facts.status not in ("ok", *UNJUDGEABLE):
            excluded.append(_exclusion(recording, facts.status, facts.message))
        elif len(sides[facts.digest]) > 1:
            excluded.append(_exclusion(recording, "conflicting_labels", f"same audio: {facts.digest[:12]}"))
        else:
            kept.append(Probed(recording, facts))

    subject_of = _merge_subjects(kept)
    cases = list((_event_cases if by_event else _visit_cases)(kept, classes, subject_of))
    cohort = Cohort(dataset, classes, cases, excluded, list(listing.notes), list(dataset.confounders))
    strata = strata_of(cohort.columns, cohort.confounders) if cases else []
    return replace(
        cohort, cases=[replace(case, stratum=name) for case, name in zip(cases, strata, strict=True)]
    )


def _exclusion(recording: Recording, reason: str, detail: str) -> Exclusion:
    return Exclusion(str(recording.path), recording.case, reason, detail)


def _merge_subjects(probed: Sequence[Probed]) -> dict[str, str]:
    """One name for subjects who share a recording, so that no sound is on both sides of a split."""
    subjects = DisjointSet(one.recording.subject for one in probed)
    for first, second in similar_pairs([one.facts for one in probed]):
        subjects.merge(probed[first].recording.subject, probed[second].recording.subject)
    return {subject: name for group in subjects.subsets() for name in [min(group)] for subject in group}


def _visit_cases(probed: Sequence[Probed], classes: Classes, subject_of: dict[str, str]) -> Iterable[Case]:
    by_case = defaultdict(list)
    for one in probed:
        by_case[one.recording.case].append(one)
    for name, members in by_case.items():
        subject, *other_subjects = {subject_of[one.recording.subject] for one in members}
        label, *other_labels = {classes.side(one.recording.label) for one in members}
        if other_subjects or other_labels:
            files = ", ".join(one.recording.path.name for one in members[:6])
            raise InputError(
                f"The recordings of case '{name}' ({files}) have different "
                f"{'subjects' if other_subjects else 'labels'}. Correct them, or give each visit its own "
                "value in a 'case' column."
            )
        yield Case(name, subject, int(label == 1), tuple(members))


def _event_cases(probed: Sequence[Probed], classes: Classes, subject_of: dict[str, str]) -> Iterable[Case]:
    for one in probed:
        for event in one.recording.annotations or ():
            if (label := classes.side(event.label)) is not None:
                name = f"{one.recording.path.stem}@{event.start:.3f}"
                yield Case(name, subject_of[one.recording.subject], label, (one,), event)
