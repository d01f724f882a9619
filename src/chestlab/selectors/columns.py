"""A fixed set of features."""

from collections.abc import Sequence
from fnmatch import fnmatchcase
from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator
from sklearn.feature_selection import SelectorMixin
from sklearn.utils.validation import validate_data

from chestlab.errors import InputError, suggest


class Columns(SelectorMixin, BaseEstimator):
    """Keeps the features that are named, and learns nothing.

    Parameters
    ----------
    names
        Each is a feature's name, a pattern such as ``hilbert_*``, or a position counted from 1.
    representation
        Whose ``feature_names()`` they are. Positions need none.
    """

    def __init__(self, names: Sequence[str | int] | str | int = ("*",), representation: Any = None) -> None:
        self.names = names
        self.representation = representation

    def fit(self, X: np.ndarray, y: np.ndarray | None = None) -> Self:
        count = validate_data(self, X).shape[1]
        wanted = self.names if isinstance(self.names, list | tuple) else [self.names]
        if not wanted:
            raise InputError("selector.names is empty. List the features to keep.")
        known = self._known(count)
        self.support_ = np.zeros(count, bool)
        for name in wanted:
            if isinstance(name, int):
                matches = np.arange(1, count + 1) == name
            else:
                matches = np.array(
                    [own == name or fnmatchcase(own, str(name)) for own in known or [""] * count]
                )
            if not matches.any():
                cure = suggest(name, known) if known and isinstance(name, str) else ""
                cure = cure or f"Give a position from 1 to {count}."
                raise InputError(f"selector.names has {name!r}, which is no feature. {cure}")
            self.support_ |= matches
        return self

    def _known(self, count: int) -> list[str]:
        """As runs log them; none if the representation does not name these columns."""
        if not hasattr(self.representation, "feature_names"):
            return []
        names = list(self.representation.feature_names())
        if self.representation.kind != "vector":
            names = [f"{name} {statistic}" for statistic in ("mean", "deviation") for name in names]
        return names if len(names) == count else []

    def _get_support_mask(self) -> np.ndarray:
        return self.support_
