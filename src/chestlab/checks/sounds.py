"""Simulated sounds to check components on, and the faults that real recordings have."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from chestlab.audio import Audio, Event


def coughs() -> Audio:
    """Two bursts of noise in 2 s."""
    marked = (Event(0.3, 0.7, "cough"), Event(1.2, 1.6, "cough"))
    noise = np.random.default_rng(0).normal(size=(2, 32_000))
    time = np.arange(32_000) / 16_000
    level = sum((time >= start) * (time < end) * np.exp(5 * (start - time)) for start, end, _ in marked)
    return Audio((0.2 * level * noise[0] + 0.002 * noise[1]).astype(np.float32), 16_000, annotations=marked)


def heart() -> Audio:
    """Four beats in 3.2 s, at a stethoscope's sample rate."""
    time = np.arange(12_800) / 4000
    samples, marked = np.random.default_rng(1).normal(0, 0.004, len(time)), []
    for beat in range(4):
        for label, centre, hz in (("S1", 0.8 * beat + 0.15, 50), ("S2", 0.8 * beat + 0.45, 80)):
            samples += 0.5 * np.exp(-(((time - centre) / 0.025) ** 2)) * np.sin(2 * np.pi * hz * time)
            marked.append(Event(centre - 0.05, centre + 0.05, label))
    return Audio(samples.astype(np.float32), 4000, annotations=tuple(marked))


def tone(label: int, row: int) -> Audio:
    """A noisy tone of about 0.3 s, whose pitch gives its class away."""
    rng = np.random.default_rng([label, row])
    time = np.arange(rng.integers(2000, 2800)) / 8000
    wave = np.sin(2 * np.pi * (400 + 900 * label) * rng.uniform(0.95, 1.05) * time)
    return Audio((0.2 * wave + rng.normal(0, 0.02, len(time))).astype(np.float32), 8000)


def padded(audio: Audio) -> Audio:
    """With a second of exact zeros at each end, as browsers and phones add."""
    marked = audio.annotations and tuple(Event(a + 1, b + 1, label) for a, b, label in audio.annotations)
    return Audio(np.pad(audio.samples, audio.rate), audio.rate, annotations=marked)


def clipped(audio: Audio) -> Audio:
    return replace(audio, samples=np.clip(20 * audio.samples, -1, 1))


def offset(audio: Audio) -> Audio:
    return replace(audio, samples=audio.samples + np.float32(0.2))


FAULTS: dict[str, Callable[[Audio], Audio]] = {
    "digital silence at each end": padded,
    "clipping": clipped,
    "a constant offset": offset,
}


def empty_sounds() -> dict[str, Audio]:
    """Sounds with little or nothing in them, which a component may refuse with an `AudioError`."""
    noise = np.random.default_rng(2).normal(0, 0.1, 1700).astype(np.float32)
    kinds = {
        "digital silence alone": np.zeros(16_000, np.float32),
        "a constant offset alone": np.full(16_000, 0.2, np.float32),
        "a clip of 0.1 s": noise,
        "a clip of 5 ms": noise[:80],
    }
    return {name: Audio(samples, 16_000, annotations=()) for name, samples in kinds.items()}
