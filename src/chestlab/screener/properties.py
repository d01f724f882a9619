"""The technical properties of each audio file, measured once."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from functools import partial
from pathlib import Path

import numpy as np

from chestlab import limits
from chestlab.audio import Audio, read_audio
from chestlab.audio.fingerprint import fingerprint
from chestlab.errors import AudioError
from chestlab.files import digest, file_digest
from chestlab.parallel import run_parallel
from chestlab.screener.cache import CacheFolder, Entry

VERSION = 3
_BLOCK = 2**20  # samples measured at a time, so that a long recording is never copied
_FULL_SCALE = 0.99


@dataclass(frozen=True)
class AudioProperties:
    """What a file is like. Unless ``status`` is ``ok``, only ``message`` says more."""

    status: str = "ok"
    message: str = ""
    digest: str = ""  # of the decoded sound
    duration: float = 0.0
    rate: int = 0
    peak: float = 0.0
    rms: float = 0.0
    bandwidth: float = 0.0
    clipped: float = 0.0  # the share of samples
    fingerprint: bytes = field(default=b"", repr=False)


def probe_all(paths: Sequence[Path], folder: CacheFolder) -> list[AudioProperties]:
    """The properties of each file. A file is decoded only if its bytes are new."""
    return list(run_parallel(partial(_probe, folder), paths, title="Checking audio"))


def bandwidth(audio: Audio) -> float:
    """The frequency in Hz above which the mean spectrum stays 60 dB under its peak."""
    size = min(1024, len(audio.samples))
    frames = audio.samples[: len(audio.samples) // size * size].reshape(-1, size)
    frames = frames[:: 1 + len(frames) // 512]
    power = (np.abs(np.fft.rfft((frames - frames.mean()) * np.hanning(size))) ** 2).mean(axis=0)
    return float(np.flatnonzero(power >= power.max() * 1e-6)[-1] * audio.rate / size)


def _key(path: Path) -> str | None:
    """None for a file that cannot be hashed; decoding it then says what is wrong."""
    try:
        return digest(VERSION, file_digest(path)) if path.stat().st_size <= limits.MAX_FILE_BYTES else None
    except OSError:
        return None


def _probe(folder: CacheFolder, path: Path) -> AudioProperties:
    key = _key(path)
    if key and (entry := folder.get(key)):
        return AudioProperties(**entry.info, fingerprint=entry.arrays[0].tobytes())
    try:
        audio = read_audio(path)
    except AudioError as error:
        return AudioProperties(error.status, str(error))  # not cached, since the message holds the path
    blocks = [audio.samples[start : start + _BLOCK] for start in range(0, len(audio.samples), _BLOCK)]
    peak = max(float(audio.samples.max()), -float(audio.samples.min()))
    properties = AudioProperties(
        digest=audio.digest(),
        duration=audio.duration,
        rate=audio.rate,
        peak=peak,
        rms=math.sqrt(sum(float(np.square(block).sum()) for block in blocks) / len(audio.samples)),
        bandwidth=bandwidth(audio),
        clipped=sum(_clipped(np.abs(block), peak) for block in blocks) / len(audio.samples),
        fingerprint=fingerprint(audio).tobytes(),
    )
    if key:
        info = asdict(properties)
        folder.put(key, Entry(info, [np.frombuffer(info.pop("fingerprint"), np.int8)]))
    return properties


def _clipped(magnitudes: np.ndarray, peak: float) -> int:
    """Samples at full scale or, where a clipped recording was turned down since, on its flat tops."""
    if peak >= _FULL_SCALE:
        return int(np.count_nonzero(magnitudes >= _FULL_SCALE))
    top = magnitudes == peak
    return int(np.count_nonzero(top[2:] & top[1:-1] & top[:-2]))
