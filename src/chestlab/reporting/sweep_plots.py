"""Plots that compare the runs of a sweep."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from chestlab.reporting.canvases import BLUE, GREY, ORANGE, canvas
from chestlab.reporting.summary import Summary

CHOICES = ["segmenter", "representation", "balancer", "selector", "model"]
MOST_RUNS = 25


def ranking_figure(summary: Summary) -> Figure:
    """Pooled beside matched AUROC, with intervals, down to the shortcut baseline."""
    shown = summary.entrants[:MOST_RUNS]
    figure, axes = canvas("", summary.card, size=(9, 1.5 + 0.34 * (len(shown) + 1)), left=0.37)
    series = [("auroc", "pooled", GREY, 0.14), ("matched_auroc", "matched", BLUE, -0.14)]
    for metric, name, colour, shift in (
        series if summary.winner.result.confounders else [("auroc", "AUROC", BLUE, 0)]
    ):
        estimates = np.array(
            [one.estimate(metric) for one in shown] + [summary.winner.estimate(f"shortcut_{metric}")]
        )
        rows = np.arange(len(estimates)) + shift
        axes.hlines(rows, estimates[:, 1], estimates[:, 2], color=colour, linewidth=1.2)
        axes.plot(estimates[:, 0], rows, "o", color=colour, markersize=5, label=name)
    axes.axvline(0.5, color=GREY, linestyle=":", linewidth=1)
    names = [f"{rank}. {_brief(one.name)}" for rank, one in enumerate(shown, 1)]
    axes.set_yticks(range(len(shown) + 1), [*names, "shortcut baseline"], fontsize=8, parse_math=False)
    axes.set(xlabel="AUROC with its 95% interval; 0.5 is chance", ylim=(len(shown) + 0.6, -0.6))
    axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, fontsize=9, frameon=False)
    return figure


def effect_figures(summary: Summary) -> dict[str, Figure]:
    """For each group that varies: a dot for each run, joined to the runs that differ only in that group."""
    runs = pd.DataFrame([{group: one.params[group] for group in CHOICES} for one in summary.entrants])
    runs["value"] = [one.result.metrics[summary.select] for one in summary.entrants]
    figures = {}
    for group in (group for group in CHOICES if runs[group].nunique() > 1):
        means = runs.groupby(group).value.mean().sort_values(ascending=False)
        row_of = {option: row for row, option in enumerate(means.index)}
        figure, axes = canvas(group, summary.card, size=(4.6, max(2.8, 1.3 + 0.3 * len(means))), left=0.28)
        for _, alike in runs.groupby([other for other in CHOICES if other != group]):
            line = alike.groupby(alike[group].map(row_of)).value.mean()
            axes.plot(line, line.index, color=GREY, linewidth=0.7, alpha=0.6)
        axes.plot(runs.value, runs[group].map(row_of), "o", color=BLUE, markersize=4, alpha=0.7)
        axes.plot(means, range(len(means)), "|", color=ORANGE, markersize=18, markeredgewidth=2.5)
        axes.set_yticks(range(len(means)), means.index, fontsize=9, parse_math=False)
        axes.set(
            xlabel=summary.select.replace("_", " ").replace("auroc", "AUROC"), ylim=(len(means) - 0.5, -0.5)
        )
        axes.locator_params(axis="x", nbins=5)
        figures[group] = figure
    return figures


def _brief(name: str) -> str:
    return name if len(name) <= 48 else f"{name[:46]}…"
