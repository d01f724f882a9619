"""From a table of predictions to its metrics."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from chestlab.errors import (
    InputError,
    require_between,
    require_choice,
    require_positive,
    require_whole,
    suggest,
)
from chestlab.metrics.bootstrap import Bootstrap, cross_validation_inflation, flat
from chestlab.metrics.calibration import Coefficient, calibration_of, mean_coefficient
from chestlab.metrics.statistic import Statistic, least_of, mean_of
from chestlab.tasks import Task

# In the order of the first columns of ranking.csv.
HEADLINE = (
    "auroc",
    "matched_auroc",
    "average_precision",
    "brier",
    "sensitivity",
    "specificity",
    "precision",
    "f1",
    "f_beta",
    "accuracy",
    "balanced_accuracy",
    "sensitivity_at_half",
    "specificity_at_half",
)
OF_RANKING = ("auroc", "matched_auroc")
BY_GROUP = (*OF_RANKING, "sensitivity", "specificity")
BY_FOLD = (*BY_GROUP, "accuracy", "f1")
_RANKABLE = (
    *HEADLINE,
    "negative_predictive_value",
    "mean_group_auroc",
    "worst_group_auroc",
    "challenge_score",
    "binary_challenge_score",
)


@dataclass(frozen=True, kw_only=True)
class Scoring:
    """The ``metrics`` settings of conf/config.yaml."""

    select: str = "matched_auroc"
    bootstrap: int = 1000
    beta: float = 2.0
    permutations: int = 0
    learning_curve: bool = False
    robustness: bool = False
    wanted_width: float = 0.1

    def __post_init__(self) -> None:
        require_positive("metrics", beta=self.beta)
        require_whole("metrics", 1, bootstrap=self.bootstrap)
        require_whole("metrics", 0, permutations=self.permutations)
        require_between("metrics", 0.001, 1, wanted_width=self.wanted_width)
        for switch in ("learning_curve", "robustness"):
            if not isinstance(vars(self)[switch], bool):
                raise InputError(f"metrics.{switch} is {vars(self)[switch]!r}; set it to true or false.")
        require_choice("metrics.select", str(self.select).partition("/")[0], _RANKABLE)

    def statistics(self, task: Task, rows: pd.DataFrame) -> dict[str, Statistic]:
        """Everything that has an interval and can rank runs."""
        found = task.statistics(rows, beta=self.beta)
        if "group" not in rows:
            return found
        groups = {
            name: task.statistics(rows, within=(rows.group == name).to_numpy())
            for name in rows.group.unique()
        }
        aurocs = [own["auroc"] for own in groups.values()]
        reported = [metric for metric in (*BY_GROUP, "challenge_score") if metric in found]
        found |= {f"{metric}/{name}": own[metric] for name, own in groups.items() for metric in reported}
        return found | {"mean_group_auroc": mean_of(aurocs), "worst_group_auroc": least_of(aurocs)}

    def ranking(self, task: Task, rows: pd.DataFrame) -> Statistic:
        statistics = self.statistics(task, rows)
        if self.select not in statistics:
            raise InputError(
                f"This study has no metrics.select={self.select}. {suggest(self.select, statistics)}"
            )
        return statistics[self.select]


def bootstrap_of(
    task: Task, rows: pd.DataFrame, *, draws: int, seed: int, cross_validated: bool, source: str = ""
) -> Bootstrap:
    """Widened for cross-validation by how much signal the scores of ``source`` hold."""
    inflation = (
        cross_validation_inflation(ranking_of(task, rows, source)["matched_auroc"].value)
        if cross_validated
        else 1.0
    )
    return Bootstrap(pd.factorize(rows.subject, sort=True)[0], draws, seed, inflation)


def ranking_of(task: Task, rows: pd.DataFrame, source: str = "") -> dict[str, Statistic]:
    """The pooled and matched AUROCs of the scores whose columns start with ``source``."""
    undecided = {
        name: np.nan
        for name in task.decision_columns([np.zeros(1)] * len(task.questions))
        if name not in rows
    }
    statistics = task.statistics(rows.assign(**undecided), source=source)
    return {name: statistic for name, statistic in statistics.items() if name.partition("/")[0] in OF_RANKING}


def prefixed(prefix: str, statistics: Mapping[str, Statistic]) -> dict[str, Statistic]:
    return {prefix + name: statistic for name, statistic in statistics.items()}


def covariate_metrics(task: Task, rows: pd.DataFrame, bootstrap: Bootstrap) -> dict[str, float]:
    """The sound alone, the covariates alone, and what the sound adds to the covariates."""
    if "covariates_score" not in rows:
        return {}
    both, audio, alone = (ranking_of(task, rows, source) for source in ("", "audio_", "covariates_"))
    estimates = bootstrap.estimates(prefixed("audio_", audio) | prefixed("covariates_", alone))
    added = {
        f"added_{name}": bootstrap.difference(both[name], alone[name]) for name in both if both[name].defined
    }
    return flat(estimates | added)


def calibration_metrics(task: Task, rows: pd.DataFrame, bootstrap: Bootstrap) -> dict[str, float]:
    """The slope and intercept as means over the classes, and then for each."""
    by_class = {name: calibration_of(contrast) for name, contrast in task.contrasts(rows).items()}
    found: dict[str, Coefficient] = {}
    for metric in ("calibration_slope", "calibration_intercept"):
        if parts := {
            task.metric_name(metric, c): own[metric] for c, own in by_class.items() if metric in own
        }:
            found |= {metric: mean_coefficient(list(parts.values())), **parts}
    return flat({name: coefficient.estimate(bootstrap.inflation) for name, coefficient in found.items()})


def counts(cases: pd.DataFrame) -> dict[str, float]:
    """``cases`` has one row for each."""
    return {
        "n_cases": len(cases),
        "n_subjects": int(cases.subject.nunique()),
        "n_positive": int((cases.label > 0).sum()),
        "n_negative": int((cases.label == 0).sum()),
        "n_unscored": int((cases.status != "ok").sum()),
    }


def counts_by_class(task: Task, cases: pd.DataFrame) -> dict[str, float]:
    confusion = task.confusion(cases)
    pairs = min(
        contrast.matched_pairs() for contrast in task.contrasts(cases).values() if contrast.positive.any()
    )
    return {
        **{f"n_cases/{name}": int(count) for name, count in confusion.sum(axis=1).items()},
        **{f"n_unscored/{name}": int(count) for name, count in confusion.iloc[:, -1].items()},
        "n_matched_pairs": pairs,
    }


def values_by(column: str, task: Task, rows: pd.DataFrame) -> list[dict[str, float]]:
    """A few metrics in each fold or repeat, wherever they are defined."""
    parts = (task.statistics(own) for _, own in rows.groupby(column)) if column in rows else ()
    return [{name: own[name].value for name in BY_FOLD if own[name].defined} for own in parts]
