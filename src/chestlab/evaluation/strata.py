"""A case's metadata, and the strata within which the matched AUROC compares cases."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from chestlab.datasets.base import Recording
from chestlab.errors import InputError, suggest

MOST_LEVELS = 12  # a numeric column with more values than this is continuous
BANDS = 5


def case_columns(cases: Sequence[Sequence[Recording]]) -> pd.DataFrame:
    """A row of text for each case. A continuous column, such as age, is cut into bands of equal size."""
    names = dict.fromkeys(name for case in cases for recording in case for name in recording.metadata)
    columns = {
        name: _banded(
            pd.Series(["+".join(sorted({one.metadata.get(name, "") for one in case})) for case in cases])
        )
        for name in names
    }
    return pd.DataFrame(columns, index=range(len(cases)))


def strata_of(columns: pd.DataFrame, confounders: Sequence[str]) -> list[str]:
    by_plain_name = {name.strip().casefold(): name for name in columns}
    values = []
    for confounder in map(str, confounders):
        if (name := by_plain_name.get(confounder.strip().casefold())) is None:
            advice = suggest(confounder, columns) if by_plain_name else "Add the column to the manifest."
            raise InputError(
                f"dataset.confounders names '{confounder}', which is not a column of the data other than "
                f"its path, label, subject and case. {advice}"
            )
        values.append(columns[name])
    return [" / ".join(row) for row in zip(*values, strict=True)] if values else [""] * len(columns)


def _banded(column: pd.Series) -> pd.Series:
    numbers = pd.to_numeric(column, errors="coerce").replace([np.inf, -np.inf], np.nan)
    if numbers.nunique() <= MOST_LEVELS or numbers.count() < 0.9 * (column != "").sum():
        return column
    bands = numbers.groupby(pd.qcut(numbers, BANDS, labels=False, duplicates="drop"))
    names = bands.transform("min").map("{:g}".format) + " to " + bands.transform("max").map("{:g}".format)
    return names.where(numbers.notna(), column)
