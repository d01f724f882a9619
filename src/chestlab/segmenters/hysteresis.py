"""Coughs by a comparator with two thresholds."""

from dataclasses import dataclass

import numpy as np

from chestlab.audio import Audio, Event
from chestlab.dsp.runs import bridged_runs
from chestlab.errors import require_between, require_positive, require_whole


@dataclass(frozen=True, kw_only=True)
class Hysteresis:
    """A cough starts when the power passes a high threshold, and ends when it stays under a low one.

    The signal is scaled to a peak of 1, and each squared sample is compared with multiples of its RMS.
    That compares a power with an amplitude, but the published multiples were chosen for it.

    Parameters
    ----------
    rate
        The sample rate at which it works.
    high, low
        The thresholds, as multiples of the RMS.
    release_seconds
        A cough ends once the power has been under ``low`` for longer than this.
    min_seconds
        Events no longer than this are dropped.
    pad_seconds
        Added on each side of the clip that is cut, but not to the reported times.
    high_pass_hz
        If set, the sound under it is dropped first. Otherwise a constant offset counts as power, and a
        large one hides the pauses between coughs.

    References
    ----------
    The segmenter of COUGHVID (Orlandic et al. 2021), as used by Aquino García (2023).
    """

    rate: int = 12000
    high: float = 2.0
    low: float = 0.1
    release_seconds: float = 0.01
    min_seconds: float = 0.2
    pad_seconds: float = 0.2
    high_pass_hz: float | None = None

    def __post_init__(self) -> None:
        require_whole("segmenter", 1000, rate=self.rate)
        require_positive("segmenter", high=self.high, low=self.low, release_seconds=self.release_seconds)
        require_between("segmenter", 0, self.high, low=self.low)
        require_between("segmenter", 0, min_seconds=self.min_seconds, pad_seconds=self.pad_seconds)
        if self.high_pass_hz is not None:
            require_between("segmenter", 10, 400, high_pass_hz=self.high_pass_hz)

    def find(self, audio: Audio) -> list[Event]:
        power = np.square(self._samples(audio))
        if not (peak := float(power.max(initial=0))):
            return []
        # Scaling the thresholds saves scaling every sample.
        unit = np.sqrt(peak * float(power.mean())).item()
        release = round(self.release_seconds * self.rate) + 1
        events = []
        active = bridged_runs(power >= self.low * unit, release)
        shortest = round(self.min_seconds * self.rate)
        for first, last in active[active[:, 1] + release - active[:, 0] > shortest].tolist():
            loud = power[first:last] > self.high * unit
            onset = int(loud.argmax())
            start, stop = first + onset, min(last + release, len(power))
            if loud[onset] and stop - start > shortest:
                events.append(Event(start / self.rate, min(stop / self.rate, audio.duration), "cough"))
        return events

    def _samples(self, audio: Audio) -> np.ndarray:
        if self.high_pass_hz is None or not len(audio.samples):
            return audio.at(self.rate)
        from scipy.signal import butter, sosfilt  # slow to import

        # Starting from 0 keeps an offset from ringing as a step.
        samples = Audio(audio.samples - audio.samples[0], audio.rate).at(self.rate)
        sections = butter(2, self.high_pass_hz, "highpass", fs=self.rate, output="sos")
        return sosfilt(sections.astype(np.float32), samples) if len(samples) else samples
