"""A registered model's card, in Markdown."""

import re

from chestlab.errors import DISCLAIMER
from chestlab.evaluation.comparison import Comparison, options_of
from chestlab.evaluation.result import Result
from chestlab.reporting.report.flow import left_out
from chestlab.screener.card import Card
from chestlab.tasks.decision import Aim

FIGURES = (
    "auroc",
    "matched_auroc",
    "shortcut_auroc",
    "shortcut_matched_auroc",
    "audio_auroc",
    "covariates_auroc",
    "added_auroc",
    "sensitivity",
    "specificity",
    "precision",
    "brier",
)


def model_card(comparison: Comparison, card: Card) -> str:
    best = comparison.winner
    metrics, verdict = best.metrics, comparison.verdict
    parts = [
        name
        for name in best.table().index
        if name.partition("/")[0] in ("auroc", "sensitivity") and "/" in name
    ]
    corrected = comparison.corrected if comparison.tried > 1 else {}
    lines = [
        f"# {_text(best.study.title)}: {_text(best.name)}",
        f"\n**{DISCLAIMER}**\n",
        _text(" ".join(verdict.sentences)),
        "\n## Data\n",
        f"The task is to {_text(best.task.goal)}. Tested on {metrics['n_cases']:.0f} cases of "
        f"{metrics['n_subjects']:.0f} subjects: {_text(best.task.class_counts(best.cases))}. "
        f"{left_out(best)} recordings were left out; excluded.csv lists them.",
        "\n## Protocol\n",
        ", ".join(f"{group} {_text(name)}" for group, name in options_of(best).items())
        + f", seed {best.config['seed']}.",
        _text(card.fitted_on),
        "Splits are by subject, and intervals are 95%, from a bootstrap over subjects.",
        "\n## Figures\n\n| metric | on subjects that were not trained on |\n| --- | --- |",
        *(f"| {_text(name)} | {best.estimate(name)} |" for name in (*FIGURES, *parts) if name in metrics),
        *(f"| {_text(name)}, bias-corrected | {estimate} |" for name, estimate in corrected.items()),
        "\n## Threshold\n",
        f"{_thresholds(best)} That aims at {_text(str(Aim(**best.config['threshold'])))}, on held-out "
        "subjects.",
        "\n## Limits\n",
        *(f"- {_text(limit)}" for limit in _limits(best, card) if limit not in verdict.warnings),
    ]
    return "\n".join(lines) + "\n"


def _thresholds(result: Result) -> str:
    found = [
        f"A score of {value:.3f} or more is {_text(name.partition('/')[2] or result.task.names[1])}."
        for name, value in result.metrics.items()
        if name.partition("/")[0] == "threshold"
    ]
    return " ".join(found) or "The class with the greatest weighted probability is chosen."


def _limits(result: Result, card: Card) -> list[str]:
    limits = [*result.notes, "Scores are calibrated to the prevalence in its own data, and to no other."]
    if result.study.covariates:
        limits.append(f"It takes {', '.join(result.study.covariates)}, and imputes any that is missing.")
    if card.duration_range and card.bandwidth_range:
        limits.append(
            "It knows recordings of {:.1f} to {:.1f} s, with bandwidths of {:.0f} to {:.0f} Hz, "
            "and warns outside them.".format(*card.duration_range, *card.bandwidth_range)
        )
    return [
        *limits,
        "Other devices, sites or populations may give chance results: test it with `chestlab evaluate`.",
    ]


def _text(text: str) -> str:
    """Users' words, with what Markdown would turn into links, markup or table cells escaped."""
    return re.sub(r"([\\`*\[\]<>|])", r"\\\1", text)
