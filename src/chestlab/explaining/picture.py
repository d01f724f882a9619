"""An explanation as a picture."""

import textwrap

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from chestlab.evaluation.canvas import BLUE, GREY, ORANGE, Picture
from chestlab.explaining.explanation import Explanation
from chestlab.reporting.waveform import draw_spectrogram

_KEY = {"for": ORANGE, "against": BLUE, "not heard": "#ebedef"}
_LINE_INCHES = 0.13


def draw_explanation(explanation: Explanation, title: str) -> Figure:
    prediction, count = explanation.prediction, len(explanation.evidence)
    notice = textwrap.wrap(" ".join([prediction.card.notice, *prediction.warnings]), 190)
    heights = [2.4, *[1.5 if count == 1 else 1.05] * count]
    figure = Picture((11, sum(heights) + 0.9 + _LINE_INCHES * len(notice)), dpi=120, layout="constrained")
    spectrogram, *panels = figure.subplots(1 + count, sharex=True, height_ratios=heights)
    draw_spectrogram(spectrogram, explanation.audio)
    heading = f"{title}: {explanation}" if title else str(explanation)
    spectrogram.set_title(textwrap.fill(heading, 125), loc="left", fontsize=11, parse_math=False)
    for axes, name in zip(panels, explanation.evidence, strict=True):
        axes.sharey(panels[0])
        _draw_evidence(axes, explanation, name)
    start, end, _ = explanation.strongest
    spectrogram.axvspan(start, end, 0.005, 0.995, fill=False, edgecolor="white", linewidth=1.3)
    key = [Patch(facecolor=colour, label=name) for name, colour in _KEY.items()]
    panels[0].legend(
        handles=key[: 2 if explanation.heard.all() else 3],
        loc="lower right",
        bbox_to_anchor=(1, 1),
        ncols=3,
        frameon=False,
        borderpad=0,
        borderaxespad=0.2,
        fontsize=9,
    )
    panels[-1].set(xlim=(0, explanation.audio.duration), xlabel="Time (s)")
    figure.supxlabel("\n".join(notice), fontsize=7, color=GREY, parse_math=False)
    return figure


def _draw_evidence(axes: Axes, explanation: Explanation, name: str) -> None:
    edges, curve = explanation.edges, explanation.evidence[name]
    for side, label in ((np.maximum, "for"), (np.minimum, "against")):
        values = side(np.append(curve, curve[-1]), 0)
        axes.fill_between(edges, values, step="post", color=_KEY[label], linewidth=0.4)
    unheard = edges[np.flatnonzero(np.diff(np.pad(~explanation.heard, 1)))].reshape(-1, 2)
    spans = [(start, end - start) for start, end in unheard]
    axes.broken_barh(spans, (0, 1), transform=axes.get_xaxis_transform(), facecolor=_KEY["not heard"])
    axes.axhline(0, color=GREY, linewidth=0.8)
    title = f"Evidence for {name}"
    if explanation.prediction.score is not None:
        title += f": {explanation.totals[name]:+.2f} in all"
    if name in explanation.covariates:
        title += f"; the covariates add {explanation.covariates[name]:+.2f}"
    axes.set_title(title, loc="left", fontsize=9, pad=3, parse_math=False)
    axes.set_ylabel("Log-odds / s")
    axes.spines[["top", "right"]].set_visible(False)
