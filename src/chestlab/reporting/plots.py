"""The plots of one run."""

from __future__ import annotations

import io
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from chestlab.errors import DISCLAIMER
from chestlab.evaluation.curves import calibration_table, precision_recall_table, roc_table
from chestlab.evaluation.result import Result
from chestlab.screener.card import Card

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

BLUE, GREY, ORANGE = "#1f5fa8", "#7b8694", "#c8641b"

_canvases: dict[tuple[str, bool], tuple[Figure, Axes]] = {}


def canvas(
    title: str, card: Card, *, size: tuple[float, float] = (4.6, 4.2), left: float = 0.16
) -> tuple[Figure, Axes]:
    """Fixed margins, since an automatic layout draws every figure twice."""
    from matplotlib.figure import Figure  # slow to import, and in a sweep only the workers draw

    figure = Figure(figsize=size, dpi=110)
    bottom, top = 0.72 / size[1], 0.4 / size[1]
    axes = figure.add_axes((left, bottom, 0.96 - left, 1 - bottom - top))
    axes.set_title(title, fontsize=11, y=1.0, parse_math=False)
    axes.spines[["top", "right"]].set_visible(False)
    footer = "Simulated data. " * card.simulated + DISCLAIMER
    figure.text(0.5, 0.06 / size[1], footer, ha="center", fontsize=7, color=GREY)
    return figure, axes


def run_pictures(result: Result, card: Card) -> dict[str, bytes]:
    """`RUN_FIGURES` as PNGs. Light compression is quicker, for a tenth more bytes."""
    pictures = {}
    for name, draw in RUN_FIGURES.items():
        draw(result, card).savefig(png := io.BytesIO(), format="png", pil_kwargs={"compress_level": 1})
        pictures[name] = png.getvalue()
    return pictures


def scatter(rows: np.ndarray, title: str, card: Card) -> Figure:
    """``(x, y, label)`` rows, such as a VAE's latent space."""
    figure, axes = canvas(title, card)
    for label, (name, colour) in enumerate((("negative", BLUE), ("positive", ORANGE))):
        across, up, _ = rows[rows[:, 2] == label].T
        axes.scatter(across, up, s=8, alpha=0.6, color=colour, label=name)
    axes.legend(fontsize=8, frameon=False)
    return figure


def _reused_canvas(name: str, title: str, card: Card, *, left: float = 0.16) -> tuple[Figure, Axes]:
    """The last canvas of this name, wiped. Making axes and ticks anew would be half the cost of a plot."""
    if (key := (name, card.simulated)) not in _canvases:
        _canvases[key] = canvas(title, card, left=left)
    figure, axes = _canvases[key]
    for artist in [*axes.lines, *axes.texts, *axes.collections]:
        artist.remove()
    axes.title.set_text(title)
    return figure, axes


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
    figure, axes = _reused_canvas(up, title, card)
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
    figure, axes = _reused_canvas("confusion", "Confusion matrix", card, left=0.22)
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
    figure, axes = _reused_canvas("folds", f"Spread over {len(table)} split(s)", card, left=0.3)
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
