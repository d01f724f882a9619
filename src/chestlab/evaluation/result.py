"""Everything that an evaluation found, in a form that can be stored and compared later."""

from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

import pandas as pd

from chestlab.files import read_stamped_json, write_json

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Result:
    """
    Parameters
    ----------
    predictions
        Out of fold: ``case``, ``subject``, ``fold``, ``label``, ``score``, ``status``, ``predicted``,
        ``predicted_at_half``, ``stratum`` and ``shortcut_score``.
    subgroups
        Metadata columns, with a value for each row of ``predictions``.
    chosen_features
        For each feature that the selector chose, the number of folds in which it did.
    null
        The ranking metric under each shuffling of the labels.
    """

    predictions: pd.DataFrame
    metrics: dict[str, float]
    by_fold: list[dict[str, float]]
    confounders: list[str]
    subgroups: dict[str, list[str]] = field(default_factory=dict)
    worst_errors: list[dict[str, Any]] = field(default_factory=list)
    curves: dict[str, list[float]] = field(default_factory=dict)
    chosen_features: dict[str, int] = field(default_factory=dict)
    null: list[float] = field(default_factory=list)

    def save(self, path: Path) -> None:
        content = {entry.name: getattr(self, entry.name) for entry in fields(self)}
        table = self.predictions.astype(object).where(self.predictions.notna(), None)
        content = {"format_version": FORMAT_VERSION, **content, "predictions": table.to_dict("list")}
        write_json(path, content, indent=None)  # Python indents slowly, and no person reads this

    @classmethod
    def load(cls, path: Path) -> "Result":
        content = read_stamped_json(path, newest=FORMAT_VERSION)
        del content["format_version"]
        table = pd.DataFrame(content.pop("predictions")).astype(
            {"predicted": float, "predicted_at_half": float}
        )
        return cls(table, **content)
