"""A registered model's card, in Markdown."""

import re

from chestlab.errors import DISCLAIMER
from chestlab.reporting.summary import OPTIONS, Summary

FIGURES = (
    "auroc",
    "matched_auroc",
    "shortcut_auroc",
    "shortcut_matched_auroc",
    "sensitivity",
    "specificity",
    "precision",
    "brier",
)


def model_card(summary: Summary) -> str:
    best, card, config = summary.winner, summary.card, summary.config
    metrics = best.result.metrics
    negative, positive = map(_text, card.classes)
    target = config["threshold"]["sensitivity"]
    rule = "maximises Youden's index" if target is None else f"aims at a sensitivity of {target}"
    limits = [
        *map(_text, card.notes),
        "Scores are calibrated to the training data's prevalence, and to no other.",
    ]
    if card.duration_range and card.bandwidth_range:
        limits.append(
            "It learned from recordings of {:.1f} to {:.1f} s, with bandwidths of {:.0f} to {:.0f} Hz, "
            "and warns outside them.".format(*card.duration_range, *card.bandwidth_range)
        )
    if config["evaluation"]["name"] != "cross_corpus":
        limits.append(
            "It was tested on one corpus. Other devices, sites or populations may give chance results."
        )
    lines = [
        f"# {_text(summary.title)}: {_text(best.name)}",
        f"\n**{DISCLAIMER}**\n",
        _text(" ".join(summary.verdict())),
        "\n## Data\n",
        f"Tested on {metrics['n_cases']:.0f} cases of {metrics['n_subjects']:.0f} subjects: "
        f"{metrics['n_positive']:.0f} positive ({positive}) and "
        f"{metrics['n_negative']:.0f} negative ({negative}). "
        f"{metrics['n_excluded']:.0f} recordings were left out; excluded.csv lists them.",
        "\n## Protocol\n",
        ", ".join(f"{group} {_text(best.params[group])}" for group in OPTIONS) + f", seed {config['seed']}.",
        "Splits are by subject, and all that learns is fitted inside the training fold. Intervals are 95%, "
        "from a bootstrap over subjects. This model was then fitted on all the training data.",
        "\n## Figures\n\n| metric | out of fold |\n| --- | --- |",
        *(f"| {name} | {best.estimate(name)} |" for name in FIGURES),
        *(f"| {name}, bias-corrected | {estimate} |" for name, estimate in summary.corrected.items()),
        "\n## Threshold\n",
        f"A score of {metrics['threshold']:.3f} or more is positive. "
        f"That {rule} on held-out training subjects.",
        "\n## Limits\n",
        *(f"- {limit}" for limit in limits),
    ]
    return "\n".join(lines) + "\n"


def _text(text: str) -> str:
    """Users' words, with what Markdown would turn into links, markup or table cells escaped."""
    return re.sub(r"([\\`*\[\]<>|])", r"\\\1", text)
