"""A blank figure in chestlab's style."""

import io

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from chestlab.errors import DISCLAIMER

BLUE, GREY, ORANGE = "#1f5fa8", "#7b8694", "#c8641b"
COLOURS = (BLUE, ORANGE, "#009e73", "#cc79a7", "#e6b000", "#56b4e9", "#6b4c9a", "#444444")


class Picture(Figure):
    """A figure that a notebook shows though pyplot was never imported."""

    def _repr_png_(self) -> bytes:
        self.savefig(png := io.BytesIO(), format="png")
        return png.getvalue()


def canvas(
    title: str,
    *,
    simulated: bool,
    size: tuple[float, float] = (4.6, 4.2),
    left: float = 0.16,
    below: float = 0.72,
) -> tuple[Figure, Axes]:
    """``left`` is a share of the width, and ``below`` is in inches."""
    figure = Picture(figsize=size, dpi=110)
    bottom, top = below / size[1], 0.4 / size[1]
    axes = figure.add_axes((left, bottom, 0.96 - left, 1 - bottom - top))
    axes.set_title(title, fontsize=11, y=1.0, parse_math=False)
    axes.spines[["top", "right"]].set_visible(False)
    figure.text(0.5, 0.06 / size[1], _footer(simulated), ha="center", fontsize=7, color=GREY)
    return figure, axes


def panels(title: str, count: int, *, simulated: bool, height: float = 3.0) -> tuple[Figure, list[Axes]]:
    """``count`` axes in rows of up to three, each row ``height`` inches high."""
    columns, rows = min(max(count, 1), 3), max(1, -(-count // 3))
    figure = Picture(figsize=(max(6.5, 3.6 * columns), height * rows + 0.6), dpi=110, layout="constrained")
    figure.suptitle(title, fontsize=11, parse_math=False)
    figure.supxlabel(_footer(simulated), fontsize=7, color=GREY)
    grid = [figure.add_subplot(rows, columns, place + 1) for place in range(count)]
    for axes in grid:
        axes.tick_params(labelsize=8)
        axes.spines[["top", "right"]].set_visible(False)
    return figure, grid


def _footer(simulated: bool) -> str:
    return "Simulated data. " * simulated + DISCLAIMER


def legend(axes: Axes, place: str = "best") -> None:
    """Its labels are users' words, in which a dollar sign is no formula."""
    for text in axes.legend(loc=place, fontsize=8, frameon=False).get_texts():  # type: ignore[call-overload]
        text.set_parse_math(False)
