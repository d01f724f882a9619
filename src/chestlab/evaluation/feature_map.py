"""Where the cases lie in feature space, and whether their neighbours share their class or their site."""

from typing import TypedDict

import numpy as np
import pandas as pd
from sklearn.utils.extmath import randomized_svd

from chestlab.evaluation.design import Design
from chestlab.evaluation.feature_groups import some_rows, standardised
from chestlab.evaluation.participants import LEFT_OUT_GROUP, shareable_columns
from chestlab.screener.scaling import convert
from chestlab.screener.segments import Segments

_MOST_CASES = 500
_COMPONENTS, _NEIGHBOURS = 5, 5
_MOST_DEVIATIONS = 4  # so that one odd recording cannot take an axis for itself


class Colouring(TypedDict):
    """A value for each case; the share of its nearest neighbours that have the same, and that by chance."""

    values: list[str]
    agreement: float
    chance: float


class FeatureMap(TypedDict):
    """``points`` are principal components, with their shares of the ``variance``."""

    points: list[list[float]]
    variance: list[float]
    classes: Colouring
    columns: dict[str, Colouring]


def feature_map(design: Design, segments: Segments) -> FeatureMap | None:
    """Of the features before any scaler or selector. No label is used to place a case."""
    cohort, cases = design.cohort, segments.scored(np.union1d(design.train, design.tested))
    cases = np.sort(np.random.default_rng(0).permutation(cases)[:_MOST_CASES])
    others = cohort.subjects[cases] != cohort.subjects[cases, np.newaxis]
    if len(cases) < 3 or not others.any():
        return None
    table = standardised(np.array([_vector(segments, case) for case in cases]))
    table = standardised(table.clip(-_MOST_DEVIATIONS, _MOST_DEVIATIONS))
    if table.any(axis=0).sum() < 2:
        return None
    left, lengths, _ = randomized_svd(table, min(_COMPONENTS, *table.shape), n_iter=3, random_state=0)
    # A subject's own cases would be its nearest, and agree on everything.
    distances = np.where(others, np.square(table).sum(axis=1) - 2 * table @ table.T, np.inf)
    nearest = np.argsort(distances, axis=1, kind="stable")[:, : min(_NEIGHBOURS, others.sum(axis=1).min())]

    def colouring(values: pd.Series) -> Colouring:
        codes = pd.factorize(values)[0]
        same = codes == codes[:, np.newaxis]
        return Colouring(
            values=values.tolist(),
            agreement=float(np.take_along_axis(same, nearest, axis=1).mean()),
            chance=float(np.mean((same & others).sum(axis=1) / others.sum(axis=1))),
        )

    columns = shareable_columns(cohort)
    if design.groups:
        tests = zip(design.groups, design.splits, strict=False)
        groups = pd.Series({case: name for name, split in tests for case in split.test})
        columns = columns.assign(**{LEFT_OUT_GROUP: groups}).fillna("")
    labels = cohort.task.label_columns(cohort.targets[cases])["label"]
    return FeatureMap(
        points=(left * lengths).round(3).tolist(),
        variance=(lengths**2 / np.square(table).sum()).tolist(),
        classes=colouring(pd.Series(map(cohort.task.label_name, labels))),
        columns={str(name): colouring(own) for name, own in columns.iloc[cases].items() if own.nunique() > 1},
    )


def _vector(segments: Segments, case: int) -> np.ndarray:
    clips = segments.features_of(some_rows(segments, case))
    return np.asarray(np.mean([convert(np.asarray(clip), "vector") for clip in clips], axis=0))
