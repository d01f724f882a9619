"""What the winner listens to: the importance of its features, and the map of its cases."""

from matplotlib.figure import Figure

from chestlab.evaluation.result import Result
from chestlab.metrics.bootstrap import Estimate
from chestlab.reporting.report.table import Row, Table
from chestlab.tables import column_key


def importance_table(result: Result) -> Table:
    rows: list[Row] = [
        {
            "Group": group["name"],
            "Rise in Brier score": Estimate(*group["rise"]),
            "Features": ", ".join(group["members"]) + ", ..." * (group["size"] > len(group["members"])),
        }
        for group in result.importance
    ]
    return Table("The groups of features", rows)


def feature_figures(result: Result, site: str | None) -> dict[str, Figure]:
    """A ``site`` that all the mapped cases share has nothing to show, so the map chooses its own."""
    figures = {"importance": result.plot_importance()} if result.importance else {}
    if result.feature_map:
        mapped = site is not None and column_key(site) in map(column_key, result.feature_map["columns"])
        figures["feature_map"] = result.plot_feature_map(site if mapped else None)
    return figures
