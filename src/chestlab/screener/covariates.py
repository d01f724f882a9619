"""What is known of a case beside its sound, such as age, as a margin that joins the sound's."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from chestlab.errors import InputError
from chestlab.notes import examples
from chestlab.tables import column_key

_MISSING = {"", "na", "n/a", "nan", "null", "unknown", "?", "-"}
_YES_OR_NO = {"yes": "1", "y": "1", "true": "1", "no": "0", "n": "0", "false": "0"}
_MOST_DEVIATIONS = 3.0  # so that one mistyped age cannot decide a case


class Covariate(NamedTuple):
    """How one column becomes numbers. A missing value is the training data's average.

    A column of numbers gives its standard score and, if ``curved``, that score's square. Any other gives
    an indicator for each of ``shares``, which are its values with how often each occurred.
    """

    name: str
    mean: float = 0.0
    scale: float = 1.0
    curved: bool = False
    shares: Mapping[str, float] | None = None

    @classmethod
    def fit(cls, name: str, column: pd.Series) -> "Covariate":
        given = plain_values(column).dropna()
        numbers = as_numbers(given)
        if numbers.count() <= len(given) / 2:
            return cls(name, shares=given.value_counts(normalize=True).sort_index().to_dict())
        return cls(name, float(numbers.mean()), float(numbers.std(ddof=0)) or 1.0, numbers.nunique() > 4)

    def encode(self, column: pd.Series) -> np.ndarray:
        values = plain_values(column)
        if self.shares is not None:
            known = values.isin(list(self.shares)).to_numpy()
            indicators = [known * ((values == level).to_numpy() - p) for level, p in self.shares.items()]
            return np.reshape(indicators, (-1, len(values))).T
        numbers = as_numbers(values)
        if (wrong := values.notna() & numbers.isna()).any():
            raise InputError(
                f"The covariate {self.name} takes numbers, or yes and no, and one is "
                f"'{column[wrong].iloc[0]}'. Correct it, or leave it empty if it is unknown."
            )
        scores = ((numbers - self.mean) / self.scale).clip(-_MOST_DEVIATIONS, _MOST_DEVIATIONS)
        terms = [scores, (scores**2 - 1) / 2] if self.curved else [scores]
        return np.nan_to_num(np.column_stack(terms))

    def warning_about(self, value: str) -> str | None:
        plain = plain_values(pd.Series([value])).iloc[0]
        if pd.isna(plain):
            return f"The covariate {self.name} is missing, so the training data's average stands in for it."
        if self.shares is not None and plain not in self.shares:
            return (
                f"The covariate {self.name} is '{value}', which no training case had "
                f"({examples(list(self.shares), 6)}), so their average stands in for it."
            )
        return None


@dataclass(frozen=True)
class CovariateModel:
    """A logistic regression on the covariates alone."""

    covariates: Sequence[Covariate]
    coefficients: Sequence[Sequence[float]]  # a row for each term, and last the intercepts

    @classmethod
    def fit(cls, table: pd.DataFrame, labels: np.ndarray) -> "CovariateModel":
        from sklearn.linear_model import LogisticRegression

        covariates = [Covariate.fit(name, table[name]) for name in table]
        regression = LogisticRegression(max_iter=1000).fit(_terms(covariates, table), labels)
        weights = regression.coef_.T.copy()
        weights[-1] += regression.intercept_
        return cls(
            covariates, (weights if weights.shape[1] == 1 else weights[:, 1:] - weights[:, :1]).tolist()
        )

    def margins(self, table: pd.DataFrame) -> np.ndarray:
        return np.asarray(_terms(self.covariates, table) @ np.array(self.coefficients))

    def read(self, given: Mapping[str, object]) -> tuple[pd.DataFrame, list[str]]:
        """One case's values as a table, and a warning for each that has to be imputed."""
        by_key = {column_key(name): "" if pd.isna(value) else str(value) for name, value in given.items()}
        values = {covariate.name: by_key.get(column_key(covariate.name), "") for covariate in self.covariates}
        warnings = (covariate.warning_about(values[covariate.name]) for covariate in self.covariates)
        return pd.DataFrame([values]), [warning for warning in warnings if warning]


def plain_values(column: pd.Series) -> pd.Series:
    """Text in one spelling, with yes as 1 and no as 0; NaN where it is missing."""
    text = column.astype(str).str.strip().str.casefold().astype(object)
    return text.map(lambda value: _YES_OR_NO.get(value, value)).where(~text.isin(_MISSING))


def as_numbers(column: pd.Series) -> pd.Series:
    return pd.to_numeric(column, errors="coerce").astype(float).replace([np.inf, -np.inf], np.nan)


def _terms(covariates: Sequence[Covariate], table: pd.DataFrame) -> np.ndarray:
    return np.column_stack([*(own.encode(table[own.name]) for own in covariates), np.ones(len(table))])
