"""A picture of one recording and the events in it."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from chestlab.audio import Audio, Event
from chestlab.dsp.spectra import decibels, frames, hann, power_spectra

_COLUMNS = 2000  # more than a figure has pixels, however long the recording is
_COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#D55E00", "#56B4E9")
_MOST_HZ = 8000


def draw_recording(audio: Audio, events: Sequence[Event], title: str) -> Figure:
    """The waveform with its events shaded by label, above the spectrogram."""
    figure = Figure(figsize=(11, 4.8), layout="constrained")
    waveform, spectrogram = figure.subplots(2, sharex=True)
    _draw_waveform(waveform, audio)
    _draw_events(waveform, events)
    draw_spectrogram(spectrogram, audio)
    waveform.set_title(title, loc="left", parse_math=False)
    spectrogram.set(xlim=(0, audio.duration), xlabel="Time (s)")
    return figure


def _draw_waveform(axes: Axes, audio: Audio) -> None:
    starts = np.arange(0, len(audio.samples), max(1, len(audio.samples) // _COLUMNS))
    low, high = np.minimum.reduceat(audio.samples, starts), np.maximum.reduceat(audio.samples, starts)
    axes.fill_between(starts / audio.rate, low, high, color="#222222", linewidth=0.5, zorder=2)
    axes.set_ylabel("Amplitude")


def _draw_events(axes: Axes, events: Sequence[Event]) -> None:
    for number, label in enumerate(sorted({event.label for event in events})):
        spans = [(event.start, event.duration) for event in events if event.label == label]
        colour = _COLOURS[number % len(_COLOURS)]
        axes.broken_barh(
            spans,
            (0, 1),
            transform=axes.get_xaxis_transform(),
            facecolor=(colour, 0.25),
            edgecolor=colour,  # so that events that touch can be told apart
            linewidth=0.8 if len(events) < 300 else 0,
            label=f"{label or 'event'}: {len(spans)}",
        )
    if events:
        legend = axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=6, frameon=False, borderpad=0)
        for text in legend.get_texts():
            text.set_parse_math(False)


def draw_spectrogram(axes: Axes, audio: Audio) -> None:
    length, hop = max(16, round(0.032 * audio.rate)), max(1, len(audio.samples) // _COLUMNS)
    power = power_spectra(frames(audio.samples, length, hop, centre=True), hann(length))
    axes.imshow(
        decibels(power.T),
        origin="lower",
        aspect="auto",
        cmap="magma",
        extent=(0, len(power) * hop / audio.rate, 0, audio.rate / 2),
    )
    axes.set(ylim=(0, min(audio.rate / 2, _MOST_HZ)), ylabel="Frequency (Hz)")
