"""The technical facts of each audio file, measured once."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path

import numpy as np

from chestlab import limits
from chestlab.audio import Audio, read_audio
from chestlab.errors import AudioError
from chestlab.files import digest, file_digest
from chestlab.parallel import run_parallel
from chestlab.screener.cache import Entry, Shelf

VERSION = 1


@dataclass(frozen=True)
class Facts:
    """What a file is like. Unless ``status`` is ``ok``, only ``message`` says more."""

    status: str = "ok"
    message: str = ""
    digest: str = ""  # of the decoded sound
    duration: float = 0.0
    rate: int = 0
    peak: float = 0.0
    rms: float = 0.0
    bandwidth: float = 0.0


def probe_all(paths: Sequence[Path], shelf: Shelf) -> list[Facts]:
    """The facts of each file. A file is decoded only if its bytes are new."""
    keys = [_key(path) for path in paths]
    entries = [shelf.get(key) if key else None for key in keys]
    known = {index: Facts(**entry.info) for index, entry in enumerate(entries) if entry}
    new = [index for index in range(len(paths)) if index not in known]
    jobs = [(paths[index], keys[index]) for index in new]
    known.update(zip(new, run_parallel(partial(_probe, shelf), jobs, title="Checking audio"), strict=True))
    return [known[index] for index in range(len(paths))]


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


def _probe(shelf: Shelf, job: tuple[Path, str | None]) -> Facts:
    path, key = job
    try:
        audio = read_audio(path)
    except AudioError as error:
        return Facts(error.status, str(error))  # not cached, since the message holds the path
    facts = Facts(
        digest=audio.digest(),
        duration=audio.duration,
        rate=audio.rate,
        peak=float(np.abs(audio.samples).max()),
        rms=float(np.sqrt(np.mean(np.square(audio.samples), dtype=np.float64))),
        bandwidth=bandwidth(audio),
    )
    if key:
        shelf.put(key, Entry(asdict(facts)))
    return facts
