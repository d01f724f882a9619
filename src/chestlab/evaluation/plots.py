"""The plots of one result."""

from __future__ import annotations

import textwrap
from collections.abc import Callable, Sequence
from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from chestlab.evaluation.canvas import BLUE, COLOURS, GREY, ORANGE, canvas, legend
from chestlab.evaluation.curves import curves_by_class

if TYPE_CHECKING:
    from chestlab.evaluation.result import Result


def scatter(rows: np.ndarray, title: str, classes: Sequence[str], *, simulated: bool) -> Figure:
    """``(x, y, label)`` rows, such as a VAE's latent space."""
    figure, axes = canvas(title, simulated=simulated)
    for label, (name, colour) in enumerate(zip(classes, cycle(COLOURS))):
        across, up, _ = rows[rows[:, 2] == label].T
        axes.scatter(across, up, s=8, alpha=0.6, color=colour, label=name)
    legend(axes)
    return figure


def _roc(result: Result) -> Figure:
    rows, metrics = result.predictions, result.metrics
    figure, axes, alone = _curves(
        result, "roc", "ROC: AUROC", "auroc", ("false positive rate", "sensitivity")
    )
    axes.plot((0, 1), (0, 1), ":", color=GREY, linewidth=1)
    if alone:
        for source, name, style in (
            ("shortcut_", "shortcut baseline", "-"),
            ("covariates_", "covariates alone", "--"),
        ):
            for table in (
                curves_by_class("roc", result.task, rows, source).values() if f"{source}score" in rows else ()
            ):
                label = f"{name}, {metrics[f'{source}auroc']:.3f}"
                axes.plot(*table.to_numpy().T, style, color=GREY, linewidth=1, label=label)
        axes.plot(
            1 - metrics["specificity"], metrics["sensitivity"], "o", color=ORANGE, label="at the threshold"
        )
    legend(axes, "lower right")
    return figure


def _precision_recall(result: Result) -> Figure:
    title, names = "Precision-recall: average", ("sensitivity", "precision")
    figure, axes, alone = _curves(result, "precision_recall", title, "average_precision", names)
    axes.axhline(
        result.predictions.label.mean(), linestyle=":", color=GREY, linewidth=1
    ) if alone else legend(axes)
    return figure


def _calibration(result: Result) -> Figure:
    if "brier" not in result.metrics:
        figure, axes = canvas(
            "No calibration: the scores are not probabilities", simulated=result.study.simulated
        )
        axes.set_axis_off()
        return figure
    names = ("mean score", "share positive")
    figure, axes, alone = _curves(
        result, "calibration", "Calibration: Brier score", "brier", names, marker="o"
    )
    axes.plot((0, 1), (0, 1), ":", color=GREY, linewidth=1)
    if not alone:
        legend(axes)
    return figure


def _curves(
    result: Result, curve: str, title: str, metric: str, names: tuple[str, str], marker: str = ""
) -> tuple[Figure, Axes, bool]:
    """A line for each class. The flag says that the task measures only one."""
    task, metrics = result.task, result.metrics
    alone = len(task.one_against_rest(result.predictions)) == 1
    figure, axes = canvas(
        f"{title} {metrics[metric]:.3f}{', mean' * (not alone)}", simulated=result.study.simulated
    )
    for (name, table), colour in zip(
        curves_by_class(curve, task, result.predictions).items(), cycle(COLOURS)
    ):
        label = None if alone else f"{name}, {metrics[task.metric_name(metric, name)]:.3f}"
        axes.plot(*table.to_numpy().T, color=colour, marker=marker, markersize=4, label=label)
    ticks = (0, 0.25, 0.5, 0.75, 1)
    axes.set(
        xlabel=names[0], ylabel=names[1], xlim=(-0.02, 1.02), ylim=(-0.02, 1.02), xticks=ticks, yticks=ticks
    )
    if metrics["n_unscored"]:
        axes.set_xlabel(f"{names[0]}, less {metrics['n_unscored']:.0f} unscored case(s)")
    return figure, axes, alone


def _confusion(result: Result) -> Figure:
    table = result.task.confusion(result.predictions)
    table = table if table.iloc[:, -1].any() else table.iloc[:, :-1]
    counts, (height, width) = table.to_numpy(), table.shape
    shares = counts / np.maximum(counts.sum(axis=1, keepdims=True), 1)
    size = (max(4.6, 1.6 + 0.8 * width), max(4.2, 1.5 + 0.5 * height))
    figure, axes = canvas(
        "Confusion matrix", simulated=result.study.simulated, size=size, left=1.3 / size[0], below=1.0
    )
    axes.pcolormesh(shares, cmap="Blues", vmin=0, vmax=1)
    for (row, column), share in np.ndenumerate(shares):
        colour, text = "white" if share > 0.6 else "black", f"{counts[row, column]}\n{share:.0%}"
        axes.text(column + 0.5, row + 0.5, text, ha="center", va="center", color=colour, fontsize=9)
    for set_ticks, names in ((axes.set_xticks, table.columns), (axes.set_yticks, table.index)):
        labels = [textwrap.fill(name, 11, max_lines=3, placeholder="...") for name in names]
        set_ticks(np.arange(len(names)) + 0.5, labels, fontsize=9, parse_math=False)
    axes.set(xlabel="predicted", ylabel="true", xlim=(0, width), ylim=(height, 0))
    return figure


def _folds(result: Result) -> Figure:
    table = pd.DataFrame(result.by_fold)
    figure, axes = canvas(f"Spread over {len(table)} split(s)", simulated=result.study.simulated, left=0.3)
    values = [table[name].dropna() for name in table]
    axes.boxplot(values, orientation="horizontal", manage_ticks=False, medianprops={"color": BLUE})
    axes.set_yticks(np.arange(len(values)) + 1, [name.replace("_", " ") for name in table])
    axes.set_ylim(len(values) + 0.5, 0.5)
    return figure


RUN_FIGURES: dict[str, Callable[[Result], Figure]] = {
    "roc": _roc,
    "precision_recall": _precision_recall,
    "calibration": _calibration,
    "confusion_matrix": _confusion,
    "folds": _folds,
}
