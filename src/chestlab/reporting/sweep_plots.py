"""Plots that compare the runs of a sweep."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from chestlab.evaluation.canvas import BLUE, GREY, ORANGE, canvas
from chestlab.evaluation.comparison import Comparison, options_of
from chestlab.groups import PIPELINE_GROUPS

MOST_RUNS = 25


def ranking_figure(comparison: Comparison) -> Figure:
    """Pooled beside matched AUROC, with intervals, down to the shortcut baseline."""
    shown = comparison.results[:MOST_RUNS]
    figure, axes = canvas(
        "", simulated=comparison.winner.study.simulated, size=(9, 1.5 + 0.34 * (len(shown) + 1)), left=0.37
    )
    series = [("auroc", "pooled", GREY, 0.14), ("matched_auroc", "matched", BLUE, -0.14)]
    for metric, name, colour, shift in (
        series if shown[0].study.confounders else [("auroc", "AUROC", BLUE, 0)]
    ):
        estimates = np.array(
            [result.estimate(metric) for result in shown] + [shown[0].estimate(f"shortcut_{metric}")]
        )
        rows = np.arange(len(estimates)) + shift
        axes.hlines(rows, estimates[:, 1], estimates[:, 2], color=colour, linewidth=1.2)
        axes.plot(estimates[:, 0], rows, "o", color=colour, markersize=5, label=name)
    axes.axvline(0.5, color=GREY, linestyle=":", linewidth=1)
    names = [f"{rank}. {_brief(result.name)}" for rank, result in enumerate(shown, 1)]
    axes.set_yticks(range(len(shown) + 1), [*names, "shortcut baseline"], fontsize=8, parse_math=False)
    axes.set(xlabel="AUROC with its 95% interval; 0.5 is chance", ylim=(len(shown) + 0.6, -0.6))
    axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, fontsize=9, frameon=False)
    return figure


def effect_figures(comparison: Comparison) -> dict[str, Figure]:
    """For each group that varies: a dot for each run, joined to the runs that differ only in that group."""
    runs = pd.DataFrame([options_of(result) for result in comparison.results])
    runs["value"] = [result.metrics[comparison.winner.scoring.select] for result in comparison.results]
    figures = {}
    for group in (group for group in PIPELINE_GROUPS if group in runs and runs[group].nunique() > 1):
        means = runs.groupby(group).value.mean().sort_values(ascending=False)
        row_of = {option: row for row, option in enumerate(means.index)}
        figure, axes = canvas(
            group,
            simulated=comparison.winner.study.simulated,
            size=(4.6, max(2.8, 1.3 + 0.3 * len(means))),
            left=0.28,
        )
        for _, alike in runs.groupby([other for other in PIPELINE_GROUPS if other != group]):
            line = alike.groupby(alike[group].map(row_of)).value.mean()
            axes.plot(line, line.index, color=GREY, linewidth=0.7, alpha=0.6)
        axes.plot(runs.value, runs[group].map(row_of), "o", color=BLUE, markersize=4, alpha=0.7)
        axes.plot(means, range(len(means)), "|", color=ORANGE, markersize=18, markeredgewidth=2.5)
        axes.set_yticks(range(len(means)), means.index, fontsize=9, parse_math=False)
        axes.set(
            xlabel=comparison.winner.scoring.select.replace("_", " ").replace("auroc", "AUROC"),
            ylim=(len(means) - 0.5, -0.5),
        )
        axes.locator_params(axis="x", nbins=5)
        figures[group] = figure
    return figures


def _brief(name: str) -> str:
    return name if len(name) <= 48 else f"{name[:46]}…"
