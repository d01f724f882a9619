"""What each group of features is worth: how much worse held-out cases score with another case's values."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypedDict

import numpy as np
import pandas as pd
from scipy import stats

from chestlab.evaluation.feature_groups import Group, feature_groups, group_names, some_rows
from chestlab.kinds import Deferred
from chestlab.representations.base import Representation
from chestlab.screener.classifier import pool
from chestlab.screener.folds import Split
from chestlab.screener.scaling import Bundled
from chestlab.screener.screener import Screener
from chestlab.screener.segments import Segments
from chestlab.tasks import UNKNOWN

# Over all the splits of a run, so that this stays a small part of its time.
_MOST_VECTORS, _MOST_OTHERS = 600, 150
_NAMES_KEPT = 8


class Importance(TypedDict):
    """Of a group of ``size`` features, the first of which are ``members``.

    ``rise`` is in the Brier score of so many ``cases``, with its 95% interval over their subjects.
    """

    name: str
    size: int
    members: list[str]
    rise: list[float]
    cases: int


@dataclass(frozen=True)
class Swaps:
    """Which features to swap together, and how many held-out segments each split may spend on it."""

    groups: Sequence[Group]
    segments: int

    @classmethod
    def of(cls, segments: Segments, splits: int) -> "Swaps | None":
        if len(groups := feature_groups(segments)) < 2:
            return None
        of_vectors = isinstance(first := segments.features[0], np.ndarray) and first.ndim == 1
        return cls(groups, (_MOST_VECTORS if of_vectors else _MOST_OTHERS) // splits)

    def rises(self, screener: Screener, segments: Segments, split: Split) -> pd.DataFrame:
        """A row for each of a sample of the test cases, and a column for each group."""
        rng, tested = np.random.default_rng(split.test), segments.scored(split.test)
        donors = segments.scored(np.union1d(split.train, split.test))
        cases, rows, swapped_in = [], list[int](), list[int]()
        for case in rng.permutation(tested):
            own, other = (some_rows(segments, who) for who in (case, rng.choice(donors[donors != case])))
            cases.append(case)
            rows += own.tolist()
            swapped_in += np.resize(other, len(own)).tolist()
            if len(rows) >= self.segments:
                break
        if not cases:
            return pd.DataFrame()
        clips = segments.features_of(np.array([*rows, *swapped_in]))
        clips = [clip.read() if isinstance(clip, Deferred) else clip for clip in clips]
        pairs = list(zip(clips[: len(rows)], clips[len(rows) :], strict=True))
        variants = [[_swapped(own, other, group) for own, other in pairs] for group in ((), *self.groups)]
        errors = _squared_errors(screener, segments, np.array(rows), variants)
        return pd.DataFrame((errors[1:] - errors[0]).T, np.sort(cases))

    def importance(
        self, by_split: Sequence[pd.DataFrame], segments: Segments, representation: Representation
    ) -> list[Importance]:
        """The greatest first."""
        by_case = pd.concat(by_split).groupby(level=0).mean()
        by_subject = by_case.groupby(segments.subjects[by_case.index.to_numpy(int)]).mean()
        if len(by_subject) < 2:
            return []
        widths = stats.t.ppf(0.975, len(by_subject) - 1) * by_subject.sem()
        of_rows = np.ndim(segments.features[0]) > 1
        found = [
            Importance(
                name=_label(names, of_rows),
                size=len(names),
                members=names[:_NAMES_KEPT],
                rise=[rise, rise - width, rise + width],
                cases=len(by_case),
            )
            for names, rise, width in zip(
                group_names(representation, self.groups, of_rows=of_rows),
                by_subject.mean(),
                widths,
                strict=True,
            )
        ]
        return sorted(found, key=lambda group: -group["rise"][0])


def _swapped(own: Any, other: Any, group: Group) -> Any:
    """The other's frames are repeated or cut to fit."""
    if isinstance(own, Bundled):
        return Bundled([(other if part in group else own).parts[part] for part in range(len(own.parts))])
    swapped, places = own.copy(), list(group)
    if own.ndim == 1:
        swapped[places] = other[places]
    else:
        rows, frames = other.reshape(-1, other.shape[-1])[places], np.arange(own.shape[-1])
        swapped.reshape(-1, len(frames))[places] = rows.take(frames, axis=1, mode="wrap")
    return swapped


def _squared_errors(
    screener: Screener, segments: Segments, rows: np.ndarray, variants: Sequence[Sequence[np.ndarray]]
) -> np.ndarray:
    """``(variants, cases)``, with the cases in rising order: the mean over the classes and questions."""
    cases, places = np.unique(segments.cases[rows], return_inverse=True)
    # Each variant has cases and recordings of its own, so that none is pooled with another's.
    offsets = np.arange(len(variants))[:, np.newaxis]
    owners = (len(cases) * offsets + places).ravel()
    recordings = (len(segments.sources) * offsets + segments.recordings[rows]).ravel()
    cases = np.tile(cases, len(variants))
    clips, by_question = [clip for variant in variants for clip in variant], []
    for head, labels in zip(screener.heads, segments.targets[cases].T, strict=True):
        margins = pool(head.classifier.margins(clips), recordings, owners, screener.pooling)
        probabilities = head.answers(margins, segments.covariates.iloc[cases]).probabilities
        errors = np.square(probabilities - np.eye(probabilities.shape[1])[labels]).mean(axis=1)
        by_question.append(np.where(labels == UNKNOWN, np.nan, errors))
    return np.asarray(np.nanmean(by_question, axis=0).reshape(len(variants), -1))


def _label(names: Sequence[str], in_order: bool) -> str:
    if len(names) == 1:
        return names[0]
    return f"{names[0]} to {names[-1]}" if in_order else f"{names[0]} and {len(names) - 1} more"
