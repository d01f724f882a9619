"""The table of a sweep's runs."""

from chestlab.evaluation.comparison import Comparison
from chestlab.reporting.report.table import Row, Table, heading


def ranking_table(comparison: Comparison, *, main: bool) -> Table:
    """One that is not the ``main`` one, being on other data or folds, carries its own verdict."""
    best, standings = comparison.winner, _standings(comparison)
    metrics = dict.fromkeys(["auroc", "matched_auroc", best.scoring.select])
    rows: list[Row] = [
        {
            "#": rank,
            "Pipeline": result.name,
            **{heading(metric): result.estimate(metric) for metric in metrics},
            "Unscored": int(result.metrics["n_unscored"]),
            "Against the winner": standing,
        }
        for rank, (result, standing) in enumerate(zip(comparison.results, standings, strict=True), 1)
    ]
    styles = [standing.split()[0] for standing in standings]
    if main:
        return Table(
            "The runs, inside the training part" if comparison.test else "The runs", rows, styles=styles
        )
    title = f"Not comparable with the above: {best.study.title}, {best.config['evaluation']['name']}"
    return Table(title, rows, " ".join(comparison.verdict.sentences), styles)


def _standings(comparison: Comparison) -> list[str]:
    """For each run, whether it can be told from the winner."""
    if comparison.results[0].leaky:
        return ["inflated"] * len(comparison.results)
    return [
        "winner",
        *("cannot be told apart" if lead.low <= 0 <= lead.high else "worse" for lead in comparison.leads),
    ]
