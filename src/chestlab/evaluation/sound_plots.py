"""Plots of the sounds and features themselves, as in figures 5, 7 and 8 of Tena et al. (2022)."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from chestlab.dsp.choi_williams import distribution, marginals
from chestlab.errors import AudioError
from chestlab.evaluation.canvas import COLOURS, panels
from chestlab.representations.choi_williams import RATE, ChoiWilliams
from chestlab.representations.names import vector_names
from chestlab.screener.extraction import Extractor
from chestlab.screener.scaling import convert
from chestlab.screener.segments import Segments
from chestlab.selectors.separation import explained_variance

_FEATURES = 12
_RANGE_DB = 40
_SHOWN_ENERGY = 0.99
_STEP = 8  # samples to a column of a picture


@dataclass(frozen=True)
class Sounds:
    """The segments of some cases. With several findings, the classes are those of the first."""

    segments: Segments
    extractor: Extractor
    cases: np.ndarray
    simulated: bool

    def rows_by_class(self) -> dict[str, np.ndarray]:
        rows, questions = self.segments.training_rows(self.cases), self.segments.task.questions
        labels = self.segments.targets[self.segments.cases[rows], 0]
        prefix = f"{questions[0].name} " * (len(questions) > 1)
        return {prefix + name: rows[labels == label] for label, name in enumerate(questions[0].classes)}

    def example(self, rows: np.ndarray) -> np.ndarray | None:
        """The start of the segment of most usual length among these, passing over any that is silent."""
        durations = self.segments.durations[rows]
        for row in rows[np.argsort(np.abs(durations - np.median(durations)), kind="stable")]:
            recording = self.extractor.prepared(self.segments.sources[self.segments.recordings[row]].read())
            try:
                return ChoiWilliams().samples(self.extractor.clip(recording, self.segments.events[row]))
            except AudioError:
                continue
        return None


def _distributions(sounds: Sounds) -> Figure:
    name, rows = list(sounds.rows_by_class().items())[-1]
    figure, grid = panels(f"Three distributions of one segment: {name}", 3, simulated=sounds.simulated)
    if (samples := sounds.example(rows)) is not None:
        bins = _bins_with_energy(samples)
        for axes, title, sigma in zip(grid, ("Wigner", "Choi-Williams"), (np.inf, 0.05), strict=False):
            _show(axes, title, distribution(samples, sigma=sigma)[:bins, ::_STEP], len(samples))
        _show(grid[2], "product of the marginals", _product(samples)[:bins], len(samples))
    return figure


def _time_frequency(sounds: Sounds) -> Figure:
    examples = {name: sounds.example(rows) for name, rows in sounds.rows_by_class().items() if len(rows)}
    heard = {name: samples for name, samples in examples.items() if samples is not None}
    title = "Product of the marginals of one segment of each class"
    figure, grid = panels(title, len(heard), simulated=sounds.simulated)
    bins = max(map(_bins_with_energy, heard.values()), default=0)
    for axes, (name, samples) in zip(grid, heard.items(), strict=True):
        _show(axes, name, _product(samples)[:bins], len(samples))
    return figure


def _features(sounds: Sounds) -> Figure:
    tables = {name: _case_means(sounds.segments, rows) for name, rows in sounds.rows_by_class().items()}
    table = np.vstack(list(tables.values()))
    labels = np.arange(len(tables)).repeat([len(part) for part in tables.values()])
    names = vector_names(sounds.extractor.representation, table.shape[1])
    columns = np.argsort(-explained_variance(table, labels), kind="stable")[:_FEATURES]
    title = (
        f"The {len(columns)} of {len(names)} features that differ most by class, with a value for each case"
    )
    figure, grid = panels(title, len(columns), simulated=sounds.simulated, height=1.1 + 0.25 * len(tables))
    for axes, column in zip(grid, columns, strict=True):
        values = [part[:, column] for part in tables.values()]
        drawn = axes.boxplot(
            values, orientation="horizontal", widths=0.6, showfliers=False, patch_artist=True
        )
        for box, median, colour in zip(drawn["boxes"], drawn["medians"], cycle(COLOURS)):
            box.set(facecolor=colour, alpha=0.6)
            median.set(color="black")
        axes.set_yticks(range(1, len(tables) + 1), list(tables), parse_math=False)
        axes.set_title(names[column], fontsize=8, parse_math=False)
    return figure


def _case_means(segments: Segments, rows: np.ndarray) -> np.ndarray:
    vectors = np.array([convert(np.asarray(clip), "vector") for clip in segments.features_of(rows)], float)
    cases = segments.cases[rows]
    return np.array([vectors[cases == case].mean(axis=0) for case in np.unique(cases)])


def _product(samples: np.ndarray) -> np.ndarray:
    over_time, over_frequency = marginals(samples)
    return np.outer(over_frequency, over_time[::_STEP])


def _bins_with_energy(samples: np.ndarray) -> int:
    return max(60, int(np.searchsorted(marginals(samples)[1].cumsum(), _SHOWN_ENERGY)))


def _show(axes: Axes, title: str, energy: np.ndarray, length: int) -> None:
    level = 10 * np.log10(np.abs(energy) / np.abs(energy).max() + 1e-12)
    extent = (0, length / RATE, 0, len(energy) * RATE / length)
    image = axes.imshow(level, "magma", aspect="auto", origin="lower", extent=extent, vmin=-_RANGE_DB, vmax=0)
    axes.set(xlabel="seconds", ylabel="Hz")
    axes.set_title(title, fontsize=9, parse_math=False)
    axes.figure.colorbar(image, label="dB").ax.tick_params(labelsize=8)


SOUND_FIGURES: dict[str, Callable[[Sounds], Figure]] = {
    "distributions": _distributions,
    "time_frequency": _time_frequency,
    "features": _features,
}
