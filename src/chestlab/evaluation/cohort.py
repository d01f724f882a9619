"""A dataset made ready for evaluation: its cases, their subjects, and what was left out."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.cluster.hierarchy import DisjointSet

from chestlab.datasets.base import Dataset, Recording
from chestlab.datasets.labelling import Labelling, labelling_of
from chestlab.errors import InputError
from chestlab.evaluation.cases import (
    Case,
    Exclusion,
    Probed,
    form_cases,
    reason_in_words,
    recordings_of,
    usable,
)
from chestlab.evaluation.columns import case_values, column_named
from chestlab.evaluation.duplicates import similar_pairs
from chestlab.evaluation.strata import banded, strata_of
from chestlab.files import digest
from chestlab.notes import Note
from chestlab.screener.cache import Cache
from chestlab.screener.folds import subjects_by_class
from chestlab.screener.properties import probe_all
from chestlab.tasks import Task, TwoClasses, in_challenge


@dataclass(frozen=True)
class Cohort:
    """What a scheme splits. Its arrays and tables have an item for each case."""

    dataset: Dataset
    task: Task
    cases: Sequence[Case]
    excluded: Sequence[Exclusion]
    notes: Sequence[Note]
    confounders: Sequence[str]
    cache: Cache

    @cached_property
    def labels(self) -> np.ndarray:
        """A class for each case; with findings, a row of answers."""
        return np.array([case.label for case in self.cases], dtype=int)

    @property
    def targets(self) -> np.ndarray:
        """``(cases, questions)``."""
        return self.labels.reshape(len(self.cases), len(self.task.questions))

    @cached_property
    def subjects(self) -> np.ndarray:
        return np.array([case.subject for case in self.cases])

    @cached_property
    def strata(self) -> np.ndarray:
        return np.array([case.stratum for case in self.cases])

    @cached_property
    def values(self) -> pd.DataFrame:
        """The metadata, as text."""
        return case_values(self.cases, self.confounders)

    @cached_property
    def columns(self) -> pd.DataFrame:
        """The metadata, with continuous columns in bands."""
        return banded(self.values)

    @cached_property
    def covariates(self) -> pd.DataFrame:
        given = (
            case_values(self.cases, self.dataset.covariates, gaps=False)
            if self.dataset.covariates
            else self.values
        )
        names = map(str, self.dataset.covariates)
        return pd.DataFrame(
            {n: column_named(given, n, "dataset.covariates") for n in names}, self.values.index
        )

    @cached_property
    def digest(self) -> str:
        """Changes with the sound, labels, subjects, confounders or covariates, and not with paths."""
        sounds = [sorted(heard.properties.digest for heard in case.recordings) for case in self.cases]
        cases = [(case.subject, case.label, case.event, case.stratum, case.held_out) for case in self.cases]
        asked = [] if self.task.kind == TwoClasses.kind else [self.task.names]
        return digest(cases, sounds, *asked, *filter(None, [self.covariates.to_dict("list")]))

    @cached_property
    def contents(self) -> str:
        """A digest of everything that a run could depend on: annotations and metadata too."""
        recordings = (heard.recording for heard in recordings_of(self.cases))
        known = [(r.case, r.path.stem, r.annotations, r.audible, dict(r.metadata)) for r in recordings]
        return digest(self.digest, self.task.names, known, [exclusion.reason for exclusion in self.excluded])

    def subjects_by_class(self, cases: np.ndarray | slice = slice(None)) -> dict[str, int]:
        """How many of these cases' subjects have each class of each question."""
        return {
            name: int(count)
            for (_, classes), labels in zip(self.task.questions, self.targets[cases].T, strict=True)
            for name, count in zip(
                classes, subjects_by_class(labels, self.subjects[cases], len(classes)), strict=True
            )
        }

    def with_cases(self, cases: Iterable[Case]) -> "Cohort":
        """These cases in place of its own, in strata by its confounders."""
        cohort = replace(self, cases=list(cases))
        strata = strata_of(cohort.columns, cohort.confounders) if cohort.cases else []
        return replace(
            cohort, cases=[replace(c, stratum=s) for c, s in zip(cohort.cases, strata, strict=True)]
        )

    def without(self, leaving: np.ndarray, reason: str, detail: str) -> "Cohort":
        """Less the cases of a mask, whose recordings are listed as left out."""
        gone = [case for case, leaves in zip(self.cases, leaving, strict=True) if leaves]
        excluded = [Exclusion.of(heard.recording, reason, detail) for heard in recordings_of(gone)]
        staying = [case for case, leaves in zip(self.cases, leaving, strict=True) if not leaves]
        return replace(self, cases=staying, excluded=[*self.excluded, *excluded])


def assemble(dataset: Dataset, cache: Cache) -> Cohort:
    """Probe a dataset's files and form its cases. Whether they suffice is the design's question."""
    listing = dataset.read()
    recordings = sorted(listing.recordings, key=lambda r: (r.case, r.subject, r.path.name))
    if dataset.unit == "event" and not any(recording.annotations for recording in recordings):
        raise InputError(f"dataset.unit=event needs annotations, and {dataset.name} has none. Add them.")
    labelling = labelling_of(dataset, recordings)
    labelled, unlabelled = _labelled(recordings, labelling, dataset.unit)
    probed = list(
        map(Probed, labelled, probe_all([recording.path for recording in labelled], cache.properties))
    )
    kept, unusable = usable(probed, labelling, dataset.unit)

    subject_of = _merge_subjects(kept)
    cases = form_cases(kept, labelling, dataset.unit)
    if dataset.unit == "case":
        _require_agreement(cases, subject_of)
    notes = [Note.of(note) for note in listing.notes]
    task = in_challenge(labelling.task, listing.challenge)
    cohort = Cohort(dataset, task, [], unlabelled + unusable, notes, list(dataset.confounders), cache)
    return cohort.with_cases(replace(case, subject=subject_of[case.subject]) for case in cases)


def describe_exclusions(excluded: Sequence[Exclusion]) -> str:
    reasons = Counter(exclusion.reason for exclusion in excluded)
    counts = ", ".join(f"{count} {reason_in_words(reason)}" for reason, count in reasons.most_common())
    return f"Left out {len(excluded)} recording(s): {counts}." if reasons else ""


def _labelled(
    recordings: Sequence[Recording], labelling: Labelling, unit: str
) -> tuple[list[Recording], list[Exclusion]]:
    kept, excluded = [], []
    for recording in recordings:
        events = (recording.annotations or ()) if unit == "event" else [None]
        if any(labelling.label(recording, event) is not None for event in events):
            kept.append(recording)
        else:
            labels = sorted({(event or recording).label for event in events})
            excluded.append(Exclusion.of(recording, "neither_class", f"labels: {labels}"))
    return kept, excluded


def _merge_subjects(probed: Sequence[Probed]) -> dict[str, str]:
    """One name for subjects who share a recording, so that no sound is on both sides of a split."""
    subjects = DisjointSet(heard.recording.subject for heard in probed)
    for first, second in similar_pairs([heard.properties for heard in probed]):
        subjects.merge(probed[first].recording.subject, probed[second].recording.subject)
    return {subject: name for group in subjects.subsets() for name in [min(group)] for subject in group}


def _require_agreement(cases: Sequence[Case], subject_of: dict[str, str]) -> None:
    names = Counter(case.name for case in cases)
    for case in cases:
        people = {subject_of[heard.recording.subject] for heard in case.recordings}
        if len(people) > 1 or names[case.name] > 1:
            files = [
                heard.recording.path.name
                for own in cases
                if own.name == case.name
                for heard in own.recordings
            ]
            raise InputError(
                f"The recordings of case '{case.name}' ({', '.join(files[:6])}) have different "
                f"{'subjects' if len(people) > 1 else 'labels'}. Correct them, or give each visit its own "
                "value in a 'case' column."
            )
