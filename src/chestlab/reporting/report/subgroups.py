"""The winner in each subgroup, and how far each is from the largest."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from chestlab.evaluation.result import Result
from chestlab.metrics.bootstrap import Bootstrap
from chestlab.metrics.statistic import Statistic
from chestlab.reporting.report.characteristics import NOT_GIVEN
from chestlab.reporting.report.ordering import in_natural_order
from chestlab.reporting.report.table import Row, Table, heading

METRICS = ("auroc", "sensitivity", "specificity")


@dataclass(frozen=True)
class _CachedBootstrap(Bootstrap):
    """A subgroup's replicates serve its own interval and then its differences."""

    drawn: dict[Statistic, np.ndarray] = field(default_factory=dict)

    def replicates(self, statistics: Sequence[Statistic]) -> np.ndarray:
        if new := [statistic for statistic in statistics if statistic not in self.drawn]:
            self.drawn.update(zip(new, super().replicates(new), strict=True))
        return np.array([self.drawn[statistic] for statistic in statistics])


def subgroup_tables(result: Result) -> dict[str, Table]:
    figures: list[Row] = []
    differences: list[Row] = []
    for column, values in result.subgroups.items():
        bootstrap, counts = _CachedBootstrap(**vars(result.bootstrap)), Counter(values)
        masks = {value: np.array(values) == value for value in in_natural_order(counts)}
        statistics = {value: _statistics(result, within) for value, within in masks.items()}
        largest = max(masks, key=lambda value: (value != "", counts[value]))
        for value, own in statistics.items():
            cases = result.cases[masks[value][result.cases.index]]
            named: Row = {"Column": column, "Subgroup": value or NOT_GIVEN}
            sizes: Row = {"Cases": len(cases), "Positive": int((cases.label > 0).sum())}
            estimates, reference = bootstrap.estimates(own), statistics[largest]
            figures.append(named | sizes | {heading(metric): estimates.get(metric) for metric in METRICS})
            if value != largest:
                shared = own.keys() & reference.keys()
                gaps = {metric: bootstrap.difference(own[metric], reference[metric]) for metric in shared}
                differences.append(named | {"Less": largest} | {heading(m): gaps.get(m) for m in METRICS})
    return {
        "subgroups": Table("By subgroup", figures, "A dash stands where a subgroup lacks a class."),
        "subgroup_differences": Table(
            "Differences between subgroups",
            differences,
            "Each subgroup less the largest of its column. The intervals do not allow for their number, so "
            "up to one in twenty will leave out 0 by chance.",
        ),
    }


def _statistics(result: Result, within: np.ndarray) -> dict[str, Statistic]:
    """A mean over the classes counts only with all the study's classes, or it would not compare."""
    found, whole = result.task.statistics(result.predictions, within=within), result.statistics
    classes = result.task.one_against_rest(result.predictions)
    parts = {metric: [result.task.metric_name(metric, name) for name in classes] for metric in METRICS}
    return {
        metric: found[metric]
        for metric, names in parts.items()
        if found[metric].defined and all(found[name].defined for name in names if whole[name].defined)
    }
