"""The tables of how well the winner does: in all, by class, by group and by seed."""

from collections.abc import Sequence

import pandas as pd

from chestlab.audio.devices import PROBES
from chestlab.evaluation.comparison import Comparison
from chestlab.evaluation.measuring import BY_GROUP, OF_RANKING
from chestlab.evaluation.result import Result
from chestlab.evaluation.schemes.official import NOT_COMPARABLE
from chestlab.metrics.calibration import separates
from chestlab.reporting.report.ordering import in_natural_order
from chestlab.reporting.report.table import Row, Table, heading

_OVERALL = (*BY_GROUP, "balanced_accuracy", "accuracy", "f1", "average_precision", "brier")
_CALIBRATION = ("calibration_slope", "calibration_intercept")
_CHALLENGE = ("challenge_score", "challenge_sensitivity", "challenge_specificity", "binary_challenge_score")
_UNDER_PROBE = {
    "auroc": "AUROC",
    "shift": "Mean change of the score",
    "flipped": "Share of decisions that change",
}


def is_corrected(comparison: Comparison) -> bool:
    return comparison.tried > 1 and not comparison.winner.leaky


def performance(comparison: Comparison) -> Table:
    result, rows = comparison.winner, []
    for metric in (name for name in (*_OVERALL, *_CALIBRATION) if name in result.metrics):
        row: Row = {"Metric": heading(metric), "As measured": result.estimate(metric)}
        if is_corrected(comparison) and metric in comparison.corrected:
            row["Corrected for the choice"] = comparison.corrected[metric]
        if f"shortcut_{metric}" in result.metrics:
            row["Shortcut baseline"] = result.estimate(f"shortcut_{metric}")
        rows.append(row)
    contrasts = result.task.contrasts(result.cases).values()
    note = "The figures are means over the classes, each against the rest. " * (len(contrasts) > 1)
    if "calibration_intercept" in result.metrics:
        note += (
            "True probabilities have a calibration slope of 1 and an intercept of 0. A slope under 1 says "
            "that the scores are too extreme, and an intercept under 0 that they are too high."
        )
        if any(map(separates, contrasts)):
            note += " The scores part the classes completely, so the slope is Firth's penalised estimate."
    else:
        note += "Calibration is not recorded: the run is of an older format, or has no probabilities."
    return Table("Performance", rows, note)


def challenge(result: Result) -> Table:
    rows: list[Row] = [
        {"Metric": heading(metric), "As measured": result.estimate(metric)}
        for metric in _CHALLENGE
        if metric in result.metrics
    ]
    note = " ".join(note for note in result.notes if note.kind == NOT_COMPARABLE)
    return Table("By the challenge's own metric", rows, note)


def robustness(result: Result) -> Table:
    rows: list[Row] = [
        {"Change": probe}
        | {name: result.metrics.get(f"robustness/{probe}/{figure}") for figure, name in _UNDER_PROBE.items()}
        for probe in PROBES
        if f"robustness/{probe}/flipped" in result.metrics
    ]
    unchanged: Row = {"Change": "none", "AUROC": result.metrics["auroc"]}
    note = (
        "The same models scored each held-out recording again after a simulated change, as another device "
        "might make."
    )
    return Table("When the sound is changed", rows and [unchanged, *rows], note)


def by_class(result: Result) -> Table:
    contrasts = result.task.contrasts(result.cases)
    rows: list[Row] = [
        {
            "Class": name,
            "Cases": int(contrast.positive.sum()),
            "Matched pairs": contrast.matched_pairs(),
            **_estimates(result, BY_GROUP, suffix=f"/{name}"),
        }
        for name, contrast in contrasts.items()
    ]
    return Table("By class, each against the rest", rows if len(rows) > 1 else [])


def calibration_by_class(result: Result) -> Table:
    rows: list[Row] = [
        {"Class": name, **_estimates(result, ("brier", *_CALIBRATION), suffix=f"/{name}")}
        for name in result.task.names
        if f"calibration_intercept/{name}" in result.metrics
    ]
    return Table("Calibration by class", rows)


def by_group(result: Result) -> Table:
    groups = dict(list(result.cases.groupby("group"))) if "group" in result.cases else {}
    metrics = [*BY_GROUP, *["challenge_score"] * ("challenge_score" in result.metrics)]
    rows: list[Row] = [
        {"Group": str(name), "Cases": len(groups[name]), **_estimates(result, metrics, suffix=f"/{name}")}
        for name in in_natural_order(map(str, groups))
    ]
    for name in ("mean", "worst") if "mean_group_auroc" in result.metrics else ():
        rows.append({"Group": f"({name})", "AUROC": result.estimate(f"{name}_group_auroc")})
    return Table("In each group, when it was left out of training", rows)


def covariates(result: Result) -> Table:
    sources = {
        "covariates alone": "covariates_",
        "sound alone": "audio_",
        "both": "",
        "added by the sound": "added_",
    }
    rows: list[Row] = [
        {"From": name, **_estimates(result, OF_RANKING, prefix=prefix)} for name, prefix in sources.items()
    ]
    title = f"What the sound adds to {', '.join(result.study.covariates)}"
    return Table(title, rows if "added_auroc" in result.metrics else [])


def adaptation(result: Result) -> Table:
    rows: list[Row] = [
        {
            "Metric": heading(metric),
            "Before": result.estimate(f"before_{metric}"),
            "After": result.estimate(metric),
        }
        for metric in _OVERALL
        if f"before_{metric}" in result.metrics
    ]
    note = (
        "Only the calibration and the threshold were fitted again, each time without the cases that they "
        "scored."
    )
    return Table("Before and after adapting", rows, note)


def seeds(result: Result) -> Table:
    values = pd.DataFrame(result.by_repeat)
    rows: list[Row] = [
        {
            "Metric": heading(str(metric)),
            "Mean": float(own.mean()),
            "Standard deviation": float(own.std()),
            "Least": float(own.min()),
            "Most": float(own.max()),
        }
        for metric, own in values.items()
    ]
    return Table(f"Variation over {len(values)} seeds", rows)


def _estimates(result: Result, metrics: Sequence[str], *, prefix: str = "", suffix: str = "") -> Row:
    return {heading(metric): result.estimate(prefix + metric + suffix) for metric in metrics}
