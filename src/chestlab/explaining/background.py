"""The steady background of a clip, which stands in for the stretches that are left out."""

import numpy as np

from chestlab.audio import Audio
from chestlab.dsp.spectra import frames, hann, power_spectra

_WINDOW_SECONDS = 0.064
_FADE_SECONDS = 0.01
_PERIOD_SECONDS = 10
_MOST_WINDOWS = 2000


class Background:
    """Noise with a clip's median spectrum: its level and colour, and none of its events."""

    def __init__(self, clip: Audio) -> None:
        self.rate, self.offset = clip.rate, np.median(clip.samples)
        self.sound = clip.samples - self.offset
        self.noise = _steady_noise(self.sound, clip.rate)

    def trials(self, first: int, middle: int, stop: int) -> list[Audio]:
        """The earlier stretch alone in the noise, and the later; then the clip without each in turn."""
        halves = slice(first, middle), slice(middle, stop)
        # The same noise stands in for both, so that its own ups and downs favour neither.
        stand_in, blank = self.noise[first:stop], self.noise
        for half in halves:
            blank = self._spliced(blank, stand_in, half)
        alone = [self._spliced(blank, self.sound[half], half) for half in halves]
        without = [self._spliced(self.sound, stand_in, half) for half in halves]
        return [Audio(sound + self.offset, self.rate) for sound in (*alone, *without)]

    def _spliced(self, sound: np.ndarray, insert: np.ndarray, stretch: slice) -> np.ndarray:
        """Faded at equal power, so that there is no click or dip."""
        insert = insert[: stretch.stop - stretch.start]
        places = np.arange(len(insert), dtype=np.float32) + 0.5
        angles = np.pi / 2 * np.minimum(1, np.minimum(places, places[::-1]) / (_FADE_SECONDS * self.rate))
        spliced = sound.copy()
        spliced[stretch] = np.sin(np.pi / 2 - angles) * sound[stretch] + np.sin(angles) * insert
        return spliced


def _steady_noise(sound: np.ndarray, rate: int) -> np.ndarray:
    length = min(len(sound), max(2, round(_WINDOW_SECONDS * rate)))
    framed = frames(sound, length, max(length // 2, len(sound) // _MOST_WINDOWS))
    # The median power of noise is ln 2 times its mean.
    power = np.median(power_spectra(framed, hann(length)), axis=0) / np.log(2) / np.square(hann(length)).sum()
    period = min(len(sound), _PERIOD_SECONDS * rate)
    gains = np.sqrt(np.interp(np.fft.rfftfreq(period), np.fft.rfftfreq(length), power))
    noise = np.fft.irfft(np.fft.rfft(np.random.default_rng(0).normal(size=period)) * gains, period)
    return np.resize(noise.astype(np.float32), len(sound))
