"""The plots of what the features are worth, and of the cases among them."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import cycle, product
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from chestlab.errors import InputError, suggest
from chestlab.evaluation.canvas import BLUE, COLOURS, GREY, canvas, panels
from chestlab.evaluation.feature_map import Colouring
from chestlab.selectors.separation import explained_variance
from chestlab.tables import column_key

if TYPE_CHECKING:
    from chestlab.evaluation.result import Result

_MOST_SITE_COLUMNS = 2


def importance_figure(result: Result) -> Figure:
    if not (groups := result.importance):
        raise InputError(
            f"{result.name} has no importance of features: only training by subject measures it."
        )
    longest = max(len(group["name"]) for group in groups)
    figure, axes = canvas(
        "Importance of the features",
        simulated=result.study.simulated,
        size=(9, 1.3 + 0.23 * len(groups)),
        left=min(0.55, 0.03 + 0.0075 * longest),
    )
    rise, low, high = np.array([group["rise"] for group in groups]).T
    places = np.arange(len(groups))
    axes.barh(places, rise, 0.7, color=np.where(low > 0, BLUE, GREY), alpha=0.8)
    axes.hlines(places, low, high, color="black", linewidth=0.9)
    axes.axvline(0, color=GREY, linewidth=0.8)
    axes.set_yticks(places, [group["name"] for group in groups], fontsize=8, parse_math=False)
    axes.set(ylim=(len(groups) - 0.4, -0.6), xlabel="rise in the held-out Brier score, with its 95% interval")
    return figure


def map_figure(result: Result, site: str | None = None) -> Figure:
    """On the two components that part the classes and the sites most."""
    if not (found := result.feature_map):
        raise InputError(f"{result.name} has no map of its cases, which needs two features that vary.")
    colourings = [("class", found["classes"]), *site_colourings(result, site).items()]
    points = np.array(found["points"])
    parted = sum(explained_variance(points, np.array(own["values"])) for _, own in colourings)
    shown = np.sort(np.argsort(-parted * points.var(axis=0), kind="stable")[:2])
    title = f"{len(points)} cases in feature space"
    figure, grid = panels(title, len(colourings), simulated=result.study.simulated, height=4.1)
    figure.set_figwidth(max(9.0, figure.get_figwidth()))
    x, y = (f"component {k + 1} ({found['variance'][k]:.0%} of the variance)" for k in shown)
    grid[0].set_ylabel(y, fontsize=8)
    healthy = result.task.label_name(0)
    for axes, (name, colouring) in zip(grid, colourings, strict=True):
        axes.set_xlabel(x, fontsize=8)
        levels = sorted(set(colouring["values"]), key=lambda level: (level != healthy, level))
        colours = COLOURS if axes is grid[0] else np.roll(COLOURS, -2)  # a site must not look like a class
        styles = dict(zip(levels, cycle(product("o^s", colours))))
        _scatter(axes, points[:, shown], name, colouring, styles)
    return figure


def site_colourings(result: Result, site: str | None) -> Mapping[str, Colouring]:
    """By ``site``; or else by the study's groups or confounders; or else by what neighbours share most."""
    columns = result.feature_map["columns"] if result.feature_map else {}
    by_key = {column_key(name): name for name in columns}
    if site is not None:
        if column_key(site) not in by_key:
            advice = suggest(site, columns) if columns else "It has none."
            raise InputError(f"The map has no column '{site}' with a few values. {advice}")
        return {site: columns[by_key[column_key(site)]]}
    declared = [name for name in columns if result.participants and name in result.participants["by_site"]]
    names = sorted(declared or columns, key=lambda name: columns[name]["chance"] - columns[name]["agreement"])
    return {name: columns[name] for name in names[:_MOST_SITE_COLUMNS]}


def _scatter(
    axes: Axes, points: np.ndarray, name: str, colouring: Colouring, styles: Mapping[str, tuple[str, str]]
) -> None:
    values = np.array(colouring["values"])
    for level, (marker, colour) in styles.items():
        axes.scatter(
            points[values == level, 0],
            points[values == level, 1],
            s=13 if len(values) > 150 else 30,
            color=colour,
            marker=marker,
            alpha=0.7,
            linewidth=0,
            label=level or "(not given)",
            zorder=2 - np.mean(values == level),  # the rarest on top
        )
    shares = f"{colouring['agreement']:.0%} of neighbours share it; by chance, {colouring['chance']:.0%}"
    axes.set_title(f"By {name}\n{shares}", fontsize=9, parse_math=False)
    axes.set(xticks=[], yticks=[])
    columns = max(1, min(4, 44 // (8 + max(map(len, styles)))))
    key = axes.legend(
        loc="upper center", bbox_to_anchor=(0.5, -0.06), ncols=columns, fontsize=8, frameon=False
    )
    for text in key.get_texts():
        text.set_parse_math(False)
