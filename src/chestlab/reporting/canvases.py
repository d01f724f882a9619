"""Blank figures in chestlab's style, and redrawing one quickly for run after run."""

from __future__ import annotations

import io
from typing import TYPE_CHECKING, Any

from chestlab.errors import DISCLAIMER
from chestlab.screener.card import Card

# matplotlib is slow to import, and in a sweep only the workers draw.
if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

BLUE, GREY, ORANGE = "#1f5fa8", "#7b8694", "#c8641b"

_canvases: dict[tuple[str, bool], tuple[Figure, Axes]] = {}
_backdrops: dict[Figure, tuple[list[str], Any]] = {}  # the tick labels on it, and its pixels


def canvas(
    title: str, card: Card, *, size: tuple[float, float] = (4.6, 4.2), left: float = 0.16
) -> tuple[Figure, Axes]:
    """Fixed margins, since an automatic layout draws every figure twice."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=size, dpi=110)
    bottom, top = 0.72 / size[1], 0.4 / size[1]
    axes = figure.add_axes((left, bottom, 0.96 - left, 1 - bottom - top))
    axes.set_title(title, fontsize=11, y=1.0, parse_math=False)
    axes.spines[["top", "right"]].set_visible(False)
    footer = "Simulated data. " * card.simulated + DISCLAIMER
    figure.text(0.5, 0.06 / size[1], footer, ha="center", fontsize=7, color=GREY)
    return figure, axes


def reused_canvas(name: str, title: str, card: Card, *, left: float = 0.16) -> tuple[Figure, Axes]:
    """The last canvas of this name, wiped. Making axes and ticks anew would be half the cost of a plot."""
    if (key := (name, card.simulated)) not in _canvases:
        _canvases[key] = canvas(title, card, left=left)
    figure, axes = _canvases[key]
    for artist in [*axes.lines, *axes.texts, *axes.collections]:
        artist.remove()
    axes.title.set_text(title)
    return figure, axes


def as_png(figure: Figure) -> bytes:
    """A reused canvas as a picture. Text is slow to draw, so the footer and fixed axes keep their pixels."""
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.image import imsave

    screen = figure.canvas if isinstance(figure.canvas, FigureCanvasAgg) else FigureCanvasAgg(figure)
    (axes,) = figure.axes
    marks = _marks(axes)
    fixed = [axis for axis in (axes.xaxis, axes.yaxis) if axis not in marks]
    labels = [repr(label) for axis in fixed for label in axis.get_ticklabels()]
    if figure not in _backdrops or _backdrops[figure][0] != labels:
        for mark in marks:
            mark.set_animated(True)  # which `draw` leaves out
        screen.draw()
        whole = figure.bbox.padded(1)  # the figure's own box can round down by a pixel
        _backdrops[figure] = labels, screen.copy_from_bbox(whole)
    screen.restore_region(_backdrops[figure][1])
    for mark in marks:
        axes.draw_artist(mark)
    # Light compression is quicker, for a tenth more bytes.
    imsave(png := io.BytesIO(), screen.buffer_rgba(), dpi=figure.dpi, pil_kwargs={"compress_level": 1})
    return png.getvalue()


def _marks(axes: Axes) -> list[Artist]:
    """What differs from run to run, and the spines that lie over it, from the bottom up."""
    scaled = [axes.xaxis] * axes.get_autoscalex_on() + [axes.yaxis] * axes.get_autoscaley_on()
    marks = [*axes.collections, *axes.lines, *axes.spines.values(), *scaled, *axes.texts, axes.title]
    return sorted(filter(None, [*marks, axes.get_legend()]), key=lambda mark: mark.get_zorder())
