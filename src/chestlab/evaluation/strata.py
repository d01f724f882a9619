"""The strata within which folds are balanced, and the finer ones within which the matched AUROC compares."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from chestlab.evaluation.columns import column_named
from chestlab.screener.covariates import as_numbers, plain_values

MOST_LEVELS = 12  # a numeric column with more values than this is continuous
BANDS = 5
LEAST_SUBJECTS = 4  # of a matched set: fewer would leave most sets with one class


def is_continuous(column: pd.Series) -> bool:
    numbers = as_numbers(column)
    return bool(numbers.nunique() > MOST_LEVELS and numbers.count() >= 0.9 * (column != "").sum())


def banded(values: pd.DataFrame) -> pd.DataFrame:
    """Each continuous column, such as age, cut into bands of equal size."""
    return values.assign(**{name: _bands(values[name]) for name in values if is_continuous(values[name])})


def strata_of(columns: pd.DataFrame, confounders: Sequence[str]) -> list[str]:
    values = [column_named(columns, name, "dataset.confounders") for name in confounders]
    return [" / ".join(row) for row in zip(*values, strict=True)] if values else [""] * len(columns)


def matched_sets(
    strata: np.ndarray, values: pd.DataFrame, confounders: Sequence[str], subjects: np.ndarray
) -> np.ndarray:
    """The strata, halved along the continuous confounders for as long as both halves have enough subjects.

    In a band of 15 years the older is still more often ill, so age itself would have an AUROC near 0.6.
    """
    columns = [column_named(values, name, "dataset.confounders") for name in confounders]
    numbers = [as_numbers(plain_values(column)).to_numpy() for column in columns if is_continuous(column)]
    names = strata.astype(object)
    for stratum in np.unique(strata) if numbers else ():
        rows = np.flatnonzero(strata == stratum)
        known = [column for column in numbers if np.isfinite(column[rows]).all()]
        if len(parts := list(_halves(rows, known, subjects))) > 1:
            for part in parts:
                spans = (f"{column[part].min():.10g} to {column[part].max():.10g}" for column in known)
                names[part] = f"{stratum} ({', '.join(spans)})"
    return names


def _bands(column: pd.Series) -> pd.Series:
    numbers = as_numbers(column)
    bands = numbers.groupby(pd.qcut(numbers, BANDS, labels=False, duplicates="drop"))
    names = bands.transform("min").map("{:g}".format) + " to " + bands.transform("max").map("{:g}".format)
    return names.where(numbers.notna(), column)


def _halves(rows: np.ndarray, columns: list[np.ndarray], subjects: np.ndarray) -> Iterator[np.ndarray]:
    for turn, column in enumerate(columns):
        levels, counts = np.unique(column[rows], return_counts=True)
        lower = column[rows] <= levels[np.argmin(np.abs(np.cumsum(counts) - len(rows) / 2))]
        if min(len(set(subjects[rows[half]])) for half in (lower, ~lower)) >= LEAST_SUBJECTS:
            for half in (lower, ~lower):
                yield from _halves(rows[half], columns[turn + 1 :] + columns[: turn + 1], subjects)
            return
    yield rows
