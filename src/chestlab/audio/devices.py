"""A recording as another device might have made it. Nothing here moves a sound in time."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import fft

from chestlab.audio.clips import Audio
from chestlab.audio.codecs import CODECS, transcoded

Effect = Callable[[Audio, np.random.Generator], np.ndarray]


def filtered(
    audio: Audio, low_hz: float, high_hz: float, resonances: Sequence[tuple[float, float]] = ()
) -> np.ndarray:
    """Through a band-pass with edges of 12 dB an octave, and ``(hertz, decibels)`` peaks an octave wide."""
    size = fft.next_fast_len(len(audio.samples) + audio.rate // 4, real=True)
    hertz = np.maximum(fft.rfftfreq(size, 1 / audio.rate), 1e-3).astype(np.float32)
    gains = ((1 + (low_hz / hertz) ** 4) * (1 + (hertz / high_hz) ** 4)) ** -0.5
    for centre, decibels in resonances:
        gains *= 10 ** (decibels / 20 * np.exp(-2 * np.log2(hertz / centre) ** 2))
    return fft.irfft(fft.rfft(audio.samples, size) * gains, size)[: len(audio.samples)]


def with_noise(audio: Audio, rng: np.random.Generator, *, snr_db: float, slope: float) -> np.ndarray:
    """Above 20 Hz the noise's power falls as frequency to the ``slope``: 0 is white, 1 pink and 2 brown."""
    size = fft.next_fast_len(len(audio.samples), real=True)
    colour = np.maximum(fft.rfftfreq(size, 1 / audio.rate), 20) ** (-slope / 2)
    noise = fft.irfft(fft.rfft(rng.standard_normal(size)) * colour, size)[: len(audio.samples)]
    return audio.samples + noise * audio.samples.std() / noise.std() * 10 ** (-snr_db / 20)


def _stethoscope(audio: Audio, rng: np.random.Generator) -> np.ndarray:
    """From a bell to a diaphragm, with the resonances of a chest piece and its tube."""
    resonances = [(_octaves(rng, 50, 1200), rng.uniform(-9, 9)) for _ in range(3)]
    return filtered(audio, _octaves(rng, 15, 120), _octaves(rng, 300, 2000), resonances)


def _phone(audio: Audio, rng: np.random.Generator) -> np.ndarray:
    """A small microphone, and a limiter that flattens the peaks."""
    resonance = (_octaves(rng, 500, 5000), rng.uniform(-6, 6))
    samples = filtered(audio, _octaves(rng, 60, 300), _octaves(rng, 3000, 10_000), [resonance])
    ceiling = np.abs(samples).max() * _octaves(rng, 0.3, 2) + 1e-12
    return ceiling * np.tanh(samples / ceiling)


def _codec(audio: Audio, rng: np.random.Generator) -> np.ndarray:
    return transcoded(audio, str(rng.choice(CODECS)), int(rng.choice([16_000, 24_000, 32_000])))


def _noise(audio: Audio, rng: np.random.Generator) -> np.ndarray:
    return with_noise(audio, rng, snr_db=rng.uniform(10, 35), slope=rng.uniform(0, 2))


def _gain(audio: Audio, rng: np.random.Generator) -> np.ndarray:
    return audio.samples * min(10 ** (rng.uniform(-15, 15) / 20), 1 / (np.abs(audio.samples).max() + 1e-12))


def _octaves(rng: np.random.Generator, low: float, high: float) -> float:
    return float(low * (high / low) ** rng.random())


# In the order in which sound meets them.
EFFECTS: dict[str, Effect] = {
    "stethoscope": _stethoscope,
    "phone": _phone,
    "noise": _noise,
    "gain": _gain,
    "codec": _codec,
}

# Fixed, so that every run's robustness is measured alike.
PROBES: dict[str, Effect] = {
    "filter": lambda audio, _: filtered(audio, 100, min(3400, audio.rate / 4)),
    "codec": lambda audio, _: transcoded(audio, "libopus", 16_000),
    "noise": lambda audio, rng: with_noise(audio, rng, snr_db=20, slope=1),
    "gain": lambda audio, _: audio.samples / 4,
}


@dataclass(frozen=True)
class RandomDevice:
    """Applies some of the named `EFFECTS`, and at least one. The draw depends on the sound and the seeds."""

    effects: tuple[str, ...]
    seeds: tuple[int, ...]

    def __call__(self, audio: Audio) -> Audio:
        rng = _generator(audio, *self.seeds)
        certain = rng.choice(self.effects)
        for name, effect in EFFECTS.items():
            if name in self.effects and (rng.random() < 0.5 or name == certain):
                audio = _through(effect, audio, rng)
        return audio


@dataclass(frozen=True)
class Probe:
    """Applies one of `PROBES`."""

    name: str

    def __call__(self, audio: Audio) -> Audio:
        return _through(PROBES[self.name], audio, _generator(audio))


def _through(effect: Effect, audio: Audio, rng: np.random.Generator) -> Audio:
    return Audio(effect(audio, rng).astype(np.float32), audio.rate, annotations=audio.annotations)


def _generator(audio: Audio, *seeds: int) -> np.random.Generator:
    return np.random.default_rng([*seeds, int(audio.digest(), 16)])
