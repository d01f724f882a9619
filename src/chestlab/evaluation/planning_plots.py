"""The plots that say whether to act on a result, and whether to gather more data."""

from __future__ import annotations

from collections.abc import Callable
from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from chestlab.errors import InputError
from chestlab.evaluation.canvas import BLUE, COLOURS, GREY, canvas, legend
from chestlab.metrics.utility import has_probabilities, net_benefit

if TYPE_CHECKING:
    from chestlab.evaluation.result import Result

RISKS = np.arange(1, 81) / 100


def decision_table(result: Result) -> pd.DataFrame:
    """Net benefit at each risk, for each class but the healthy one, if its scores are probabilities."""
    healthy = [question.classes[0] for question in result.task.questions]
    tables = [
        pd.DataFrame({"class": name, "risk": RISKS, "screen": screen, "refer_all": everyone})
        for name, contrast in result.task.contrasts(result.predictions).items()
        if name not in healthy and has_probabilities(contrast) and contrast.positive.any()
        for screen, everyone in [net_benefit(contrast, RISKS)]
    ]
    return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame()


def decision_curve(result: Result) -> Figure:
    if (table := decision_table(result)).empty:
        raise InputError(f"The scores of {result.name} are not probabilities, so have no decision curve.")
    figure, axes = canvas("Decision curve", simulated=result.study.simulated, left=0.18)
    alone = table["class"].nunique() == 1
    for (name, own), colour in zip(table.groupby("class", sort=False), cycle(COLOURS)):
        axes.plot(own.risk, own.screen, color=colour, label="refer by the score" if alone else name)
        axes.plot(own.risk, own.refer_all, "--", color=GREY if alone else colour, linewidth=0.9)
    axes.plot([], [], "--", color=GREY, linewidth=0.9, label="refer everyone")
    axes.axhline(0, linestyle=":", color=GREY, linewidth=1, label="refer nobody")
    top = max(table.screen.max(), table.refer_all.max(), 0.01)
    axes.set(xlabel="risk from which one would refer", ylabel="net benefit", xlim=(0, RISKS[-1]))
    axes.set_ylim(-0.2 * top, 1.4 * top)
    legend(axes, "upper right")
    return figure


def learning_curve(result: Result) -> Figure:
    table = pd.DataFrame([point for point in result.learning_curve if "auroc" in point])
    if table.empty:
        raise InputError('This result has no learning curve. Evaluate with metrics={"learning_curve": True}.')
    figure, axes = canvas("Learning curve", simulated=result.study.simulated)
    series = [("auroc", "pooled", GREY), ("matched_auroc", "matched", BLUE)]
    for metric, name, colour in series if result.study.confounders else [("auroc", "AUROC", BLUE)]:
        axes.plot(table.subjects, table[metric], "o-", color=colour, markersize=4, label=name)
        ends = table[f"{metric}_low"], table[f"{metric}_high"]
        axes.fill_between(table.subjects, *ends, color=colour, alpha=0.15, linewidth=0)
    axes.axhline(0.5, linestyle=":", color=GREY, linewidth=1)
    axes.set(xlabel="subjects trained on", ylabel="AUROC with its 95% interval", xlim=(0, None))
    legend(axes)
    return figure


FIGURES: dict[str, Callable[[Result], Figure]] = {
    "decision_curve": decision_curve,
    "learning_curve": learning_curve,
}
