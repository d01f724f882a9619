"""The flow of participants as STARD's diagram of boxes."""

import textwrap

from matplotlib.figure import Figure

from chestlab.evaluation.canvas import BLUE, GREY, canvas
from chestlab.evaluation.result import Result
from chestlab.reporting.report.flow import flow_steps

_WIDTH, _LINE_INCHES = 50, 0.175


def flow_figure(result: Result) -> Figure:
    steps = flow_steps(result)
    texts = [
        [
            line
            for text in (step.title, *step.details)
            for line in textwrap.wrap(text, _WIDTH, subsequent_indent="   ")
        ]
        for step in steps
    ]
    height = sum(len(lines) + 2 for lines in texts) - 1
    size = (9, 0.7 + height * _LINE_INCHES)
    figure, axes = canvas(
        "Flow of participants", simulated=result.study.simulated, size=size, left=0.04, below=0.3
    )
    axes.set(xlim=(0, 1), ylim=(height, 0))
    axes.set_axis_off()
    top, last, arrow = 0.0, None, {"arrowstyle": "-|>", "color": GREY, "shrinkA": 0, "shrinkB": 0}
    for step, lines in zip(steps, texts, strict=True):
        left, bottom = 0.52 * step.leaves, top + len(lines) + 0.9
        colour = GREY if step.leaves else BLUE
        axes.fill_between(
            [left, left + 0.47], top, bottom, facecolor=(colour, 0.07), edgecolor=colour, clip_on=False
        )
        for number, line in enumerate(lines):
            weight = "normal" if number else "bold"
            axes.text(
                left + 0.012, top + 1 + number, line, va="center", size=9, weight=weight, parse_math=False
            )
        if step.leaves:
            axes.annotate("", (left, (top + bottom) / 2), (0.235, (top + bottom) / 2), arrowprops=arrow)
            last = last or 0.0
        else:
            if last is not None:
                axes.annotate("", (0.235, top), (0.235, last), arrowprops=arrow)
            last = bottom
        top += len(lines) + 2
    return figure
