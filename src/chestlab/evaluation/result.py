"""Everything that an evaluation found, in a form that can be stored and compared later."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, field, fields
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from chestlab.errors import DISCLAIMER
from chestlab.evaluation.cases import Exclusion
from chestlab.evaluation.design import LEAK
from chestlab.evaluation.feature_map import FeatureMap
from chestlab.evaluation.importance import Importance
from chestlab.evaluation.measuring import Scoring, bootstrap_of
from chestlab.evaluation.participants import Participants
from chestlab.evaluation.verdict import Verdict, judge
from chestlab.files import write_json
from chestlab.metrics.bootstrap import Bootstrap, Estimate
from chestlab.metrics.statistic import Statistic
from chestlab.notes import Note
from chestlab.screener.screener import Screener
from chestlab.tasks import TASKS, Task, in_challenge

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMAT_VERSION = 3
_IN_MEMORY = ("screener", "exhibits", "validate")


@dataclass(frozen=True)
class StudyRecord:
    """What a result was measured on. Results can be compared where ``digest`` and ``folds_digest`` agree.

    Parameters
    ----------
    test_digest
        Of the tested audio, unless that was cross-validated: the store counts how often it is used.
    """

    dataset: str
    simulated: bool = False
    unit: str = "case"
    confounders: Sequence[str] = ()
    covariates: Sequence[str] = ()
    digest: str = ""
    folds_digest: str = ""
    test_digest: str | None = None
    cross_validated: bool = True
    excluded: Sequence[Exclusion] = ()

    @property
    def title(self) -> str:
        return self.dataset + " (simulated data)" * self.simulated


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """One pipeline's or model's figures on one study.

    Parameters
    ----------
    metrics, predictions
        As in metrics.json and predictions.csv.
    screener
        The model, fitted on all the training data. A result read from a store has none.
    config
        The settings, in the form of conf/config.yaml.
    subgroups
        Metadata columns, with a value for each row of ``predictions``.
    chosen_features
        For each feature that the selector chose, the number of folds in which it did.
    null
        The ranking metric under each shuffling of the labels.
    participants
        Counts of who was in the study. Format 1 has none.
    weight_origins
        A sentence for each pretrained network. None where that is not known, as for someone else's scores.
    learning_curve
        With ``metrics.learning_curve``: the AUROCs at each number of training ``subjects``.
    importance, feature_map
        What each group of features is worth on held-out cases, and where the cases lie among the features.
    fitted
        Whether the evaluation made a model, and did not just test one.
    validate
        Where the test is sealed, cross-validates the same pipeline inside the training part.
    """

    name: str
    task: Task
    study: StudyRecord
    config: dict[str, Any]
    predictions: pd.DataFrame
    metrics: dict[str, float]
    notes: Sequence[Note] = ()
    by_fold: list[dict[str, float]] = field(default_factory=list)
    by_repeat: list[dict[str, float]] = field(default_factory=list)
    subgroups: dict[str, list[str]] = field(default_factory=dict)
    worst_errors: list[dict[str, Any]] = field(default_factory=list)
    curves: dict[str, list[float]] = field(default_factory=dict)
    chosen_features: dict[str, int] = field(default_factory=dict)
    null: list[float] = field(default_factory=list)
    screener: Screener | None = None
    exhibits: dict[str, Any] = field(default_factory=dict)
    validate: Callable[[], Result] | None = None
    fitted: bool = False
    participants: Participants | None = None
    weight_origins: list[str] | None = None
    learning_curve: list[dict[str, Any]] = field(default_factory=list)
    importance: list[Importance] = field(default_factory=list)
    feature_map: FeatureMap | None = None

    @cached_property
    def verdict(self) -> Verdict:
        """On this result alone. `chestlab.compare` gives one that allows for a choice among several."""
        return judge(self)

    @property
    def leaky(self) -> bool:
        return any(note.kind == LEAK for note in self.notes)

    @property
    def cases(self) -> pd.DataFrame:
        """The predictions, with only the first test of each case."""
        return self.predictions.drop_duplicates(["subject", "case"])

    @property
    def scoring(self) -> Scoring:
        return Scoring(**self.config["metrics"])

    @cached_property
    def statistics(self) -> dict[str, Statistic]:
        return self.scoring.statistics(self.task, self.predictions)

    @cached_property
    def bootstrap(self) -> Bootstrap:
        draws, seed = self.scoring.bootstrap, self.config["seed"]
        return bootstrap_of(
            self.task, self.predictions, draws=draws, seed=seed, cross_validated=self.study.cross_validated
        )

    def estimate(self, metric: str) -> Estimate:
        """A metric with its 95% interval."""
        return Estimate.of(self.metrics, metric)

    def table(self) -> pd.DataFrame:
        """A row for each metric that has an interval."""
        rows = {name: self.estimate(name) for name in self.metrics if f"{name}_low" in self.metrics}
        return pd.DataFrame(rows.values(), list(rows))

    def plot_roc(self) -> Figure:
        """The ROC curve."""
        return self._plot("roc")

    def plot_precision_recall(self) -> Figure:
        """Precision against sensitivity."""
        return self._plot("precision_recall")

    def plot_calibration(self) -> Figure:
        """The share of positive cases at each score."""
        return self._plot("calibration")

    def plot_confusion_matrix(self) -> Figure:
        """Counts by true class and decision."""
        return self._plot("confusion_matrix")

    def plot_folds(self) -> Figure:
        """How the main metrics vary from split to split."""
        return self._plot("folds")

    def plot_decision_curve(self) -> Figure:
        """The net benefit of acting on the scores, beside treating everyone or no one."""
        return self._plot("decision_curve")

    def plot_learning_curve(self) -> Figure:
        """AUROC by the number of training subjects. It needs ``metrics.learning_curve``."""
        return self._plot("learning_curve")

    def plot_importance(self) -> Figure:
        from chestlab.evaluation.feature_plots import importance_figure

        return importance_figure(self)

    def plot_feature_map(self, site: str | None = None) -> Figure:
        """Coloured by class, and by the column ``site``; by default, by the confounders."""
        from chestlab.evaluation.feature_plots import map_figure

        return map_figure(self, site)

    def save(self, path: Path) -> None:
        content = {
            entry.name: vars(self)[entry.name] for entry in fields(self) if entry.name not in _IN_MEMORY
        }
        table = self.predictions.astype(object).where(self.predictions.notna(), None)
        content |= {
            "task": [self.task.kind, self.task.names, self.task.challenge],
            "study": asdict(self.study),
            "notes": [note.as_json() for note in self.notes],
            "predictions": table.to_dict("list"),
        }
        write_json(path, {"format_version": FORMAT_VERSION, **content}, indent=None)

    @classmethod
    def from_json(cls, content: dict[str, Any]) -> Result:
        """The inverse of `save`."""
        kind, names, *later = content["task"]
        challenge = later[0] if later else None  # format 2 names none
        study, table = content["study"], pd.DataFrame(content["predictions"])
        restored = {
            "task": in_challenge(TASKS[kind](tuple(names)), challenge),
            "study": StudyRecord(
                **study | {"excluded": [Exclusion(*row) for row in study.get("excluded", ())]}
            ),
            "predictions": table.astype(dict.fromkeys(["predicted", "predicted_at_half"], float)),
            "notes": [Note.of(note) for note in content["notes"]],
        }
        return cls(**{key: value for key, value in (content | restored).items() if key != "format_version"})

    def __repr__(self) -> str:
        return f"{self.name} on {self.study.title}\n{self._brief().to_string()}\n{self.verdict}"

    def _repr_html_(self) -> str:
        return as_html(f"{self.name} on {self.study.title}", self._brief(), self.verdict)

    def _brief(self) -> pd.DataFrame:
        table = self.table()
        return table[["/" not in name or name.startswith("auroc/") for name in table.index]].round(3)

    def _plot(self, name: str) -> Figure:
        from chestlab.evaluation import planning_plots, plots  # matplotlib is slow to import

        return (plots.RUN_FIGURES | planning_plots.FIGURES)[name](self)


def as_html(title: str, table: pd.DataFrame, verdict: Verdict) -> str:
    """For a notebook."""
    from html import escape

    paragraphs = "".join(f"<p>{escape(sentence)}</p>" for sentence in [*verdict.sentences, DISCLAIMER])
    return f"<p><b>{escape(title)}</b></p>{table.to_html()}{paragraphs}"
