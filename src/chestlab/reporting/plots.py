"""The plots of one run."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from chestlab.evaluation.curves import calibration_table, precision_recall_table, roc_table
from chestlab.evaluation.result import Result
from chestlab.reporting.canvases import BLUE, GREY, ORANGE, as_png, canvas, reused_canvas
from chestlab.screener.card import Card

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def run_pictures(result: Result, card: Card) -> dict[str, bytes]:
    """`RUN_FIGURES` as PNGs."""
    return {name: as_png(draw(result, card)) for name, draw in RUN_FIGURES.items()}


def scatter(rows: np.ndarray, title: str, card: Card) -> Figure:
    """``(x, y, label)`` rows, such as a VAE's latent space."""
    figure, axes = canvas(title, card)
    for label, (name, colour) in enumerate((("negative", BLUE), ("positive", ORANGE))):
        across, up, _ = rows[rows[:, 2] == label].T
        axes.scatter(across, up, s=8, alpha=0.6, color=colour, label=name)
    axes.legend(fontsize=8, frameon=False)
    return figure


def _roc(result: Result, card: Card) -> Figure:
    rows, metrics = result.predictions, result.metrics
    figure, axes = _curve(roc_table(rows), f"ROC: AUROC {metrics['auroc']:.3f}", card, chance=(0, 1))
    if "shortcut_score" in rows:
        shortcut = roc_table(rows.assign(score=rows.shortcut_score)).to_numpy().T
        label = f"shortcut baseline, {metrics['shortcut_auroc']:.3f}"
        axes.plot(*shortcut, color=GREY, linewidth=1, label=label)
    axes.plot(1 - metrics["specificity"], metrics["sensitivity"], "o", color=ORANGE, label="at the threshold")
    axes.legend(loc="lower right", fontsize=8, frameon=False)
    return figure


def _precision_recall(result: Result, card: Card) -> Figure:
    title = f"Precision-recall: average {result.metrics['average_precision']:.3f}"
    prevalence = result.predictions.label.mean()
    return _curve(precision_recall_table(result.predictions), title, card, chance=(prevalence, prevalence))[0]


def _calibration(result: Result, card: Card) -> Figure:
    title = f"Calibration: Brier score {result.metrics['brier']:.3f}"
    return _curve(calibration_table(result.predictions), title, card, chance=(0, 1), marker="o")[0]


def _curve(
    table: pd.DataFrame, title: str, card: Card, *, chance: tuple[float, float], marker: str = ""
) -> tuple[Figure, Axes]:
    across, up = (column.replace("_", " ") for column in table)
    figure, axes = reused_canvas(up, title, card)
    axes.plot((0, 1), chance, ":", color=GREY, linewidth=1)
    axes.plot(*table.to_numpy().T, color=BLUE, marker=marker)
    ticks = (0, 0.25, 0.5, 0.75, 1)
    axes.set(xlabel=across, ylabel=up, xlim=(-0.02, 1.02), ylim=(-0.02, 1.02), xticks=ticks, yticks=ticks)
    return figure, axes


def _confusion(result: Result, card: Card) -> Figure:
    rows = result.predictions
    decided = rows.predicted.fillna(2).astype(int)
    names = ["negative", "positive", "no score"][: max(2, decided.max() + 1)]
    counts = np.array([np.bincount(decided[rows.label == label], minlength=len(names)) for label in (0, 1)])
    shares = counts / counts.sum(axis=1, keepdims=True)
    figure, axes = reused_canvas("confusion", "Confusion matrix", card, left=0.22)
    axes.pcolormesh(shares, cmap="Blues", vmin=0, vmax=1)
    for (row, column), share in np.ndenumerate(shares):
        colour = "white" if share > 0.6 else "black"
        axes.text(
            column + 0.5,
            row + 0.5,
            f"{counts[row, column]}\n{share:.0%}",
            ha="center",
            va="center",
            color=colour,
        )
    axes.set_xticks(np.arange(len(names)) + 0.5, names)
    axes.set_yticks((0.5, 1.5), names[:2])
    axes.set(xlabel="predicted", ylabel="true", xlim=(0, len(names)), ylim=(2, 0))
    return figure


def _folds(result: Result, card: Card) -> Figure:
    table = pd.DataFrame(result.by_fold)
    figure, axes = reused_canvas("folds", f"Spread over {len(table)} split(s)", card, left=0.3)
    names = [name.replace("_", " ") for name in table]
    values = [table[name].dropna() for name in table]
    axes.relim()
    axes.boxplot(values, orientation="horizontal", manage_ticks=False, medianprops={"color": BLUE})
    axes.set_yticks(np.arange(len(names)) + 1, names)
    axes.set_ylim(len(names) + 0.5, 0.5)
    return figure


# Each redraws the figure that it gave last time.
RUN_FIGURES = {
    "roc": _roc,
    "precision_recall": _precision_recall,
    "calibration": _calibration,
    "confusion_matrix": _confusion,
    "folds": _folds,
}
