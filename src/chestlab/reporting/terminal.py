"""A comparison as text: the ranking, one headline figure, and what to do next."""

from collections.abc import Sequence

from chestlab.evaluation.cautions import FEW_PAIRS
from chestlab.evaluation.comparison import Comparison
from chestlab.evaluation.main_metrics import main_metrics
from chestlab.evaluation.measuring import BY_GROUP
from chestlab.evaluation.result import Result
from chestlab.evaluation.schemes.overlap import SHARED_IDS
from chestlab.tables import aligned


def print_comparison(comparison: Comparison) -> None:
    winner, verdict = comparison.winner, comparison.verdict
    inside = ", ranked inside the training part" if comparison.test else ""
    print(f"\n{winner.study.title}, {winner.config['evaluation']['name']}{inside}")
    print(f"{_ranking(comparison.results)}\n")
    for table in filter(None, (_by_part(winner), _before_and_after(winner))):
        print(f"{table}\n")
    print(f"{winner.name}: {verdict.headline}")
    print(*verdict.conclusions, *(f"Warning: {warning}" for warning in verdict.warnings), sep="\n")


def next_step(comparison: Comparison, model: str | None) -> str:
    winner, verdict = comparison.winner, comparison.verdict
    if winner.leaky:
        return "run it again with a design that keeps subjects apart."
    if verdict.warns_of(SHARED_IDS):
        return "say what the shared subject ids mean, with evaluation.overlap."
    if verdict.warns_of(FEW_PAIRS):
        return "record both classes under the same conditions, or match on fewer confounders."
    if not verdict.beats_shortcut:
        return (
            "see with `chestlab audit` what else predicts the label, and add subjects or try other options."
        )
    if winner.fitted:
        return (
            f"test it at another site: chestlab evaluate --model {model or 'REF'} dataset=manifest "
            "dataset.path=FILE"
        )
    return "if its sensitivity or specificity will not do here, fit a local threshold with `chestlab adapt`."


def _ranking(results: Sequence[Result]) -> str:
    best, select = results[0], results[0].scoring.select
    others = main_metrics(select, best.metrics)[1:]
    rows: list[list[object]] = [["#", "run", f"{select} (95%)", *others, "unscored"]]
    for rank, result in enumerate(results, 1):
        figures = [f"{result.metrics[name]:.3f}" for name in others]
        rows.append([rank, result.name, result.estimate(select), *figures, int(result.metrics["n_unscored"])])
    shortcut = [best.metrics.get(f"shortcut_{name}") for name in others]
    figures = ["" if value is None else f"{value:.3f}" for value in shortcut]
    ranked = best.estimate(f"shortcut_{select}") if f"shortcut_{select}" in best.metrics else ""
    return aligned([*rows, ["", "shortcut baseline", ranked, *figures, ""]])


def _by_part(result: Result) -> str:
    """Each class, finding or group that has figures of its own."""
    parts = [
        name.partition("/")[2]
        for name in result.metrics
        if name.startswith("sensitivity/") and f"{name}_low" in result.metrics
    ]
    return _estimates(result, {part: [f"{metric}/{part}" for metric in BY_GROUP] for part in parts})


def _before_and_after(result: Result) -> str:
    stages = {"before": "before_", "adapted": ""} if "before_auroc" in result.metrics else {}
    return _estimates(
        result, {stage: [prefix + metric for metric in BY_GROUP] for stage, prefix in stages.items()}
    )


def _estimates(result: Result, metrics_of: dict[str, list[str]]) -> str:
    rows = [
        [row, *(result.estimate(m) if m in result.metrics else "-" for m in names)]
        for row, names in metrics_of.items()
    ]
    return aligned([["", *BY_GROUP], *rows]) if rows else ""
