"""HTK's parameter files (.mfc), as the HTK Book's section 5.10 lays them out."""

import os
import struct
from pathlib import Path
from typing import NamedTuple

import numpy as np

from chestlab.errors import InputError
from chestlab.files import atomic

MFCC, WITH_C0 = 6, 0o20000
_COMPRESSED, _CHECKSUM = 0o2000, 0o10000
_INTEGER_KINDS = (0, 5, 10)  # waveforms, 16-bit reflection coefficients and codebook indices
_HEADER = struct.Struct(">iihH")  # frames, their period, bytes in each, and the parameter kind
TICKS_A_SECOND = 10_000_000


class Mfc(NamedTuple):
    """``(coefficients, frames)``, the time between frames, and HTK's code for what they are."""

    features: np.ndarray
    hop_seconds: float = 0.01
    kind: int = MFCC


def write_mfc(path: str | os.PathLike[str], content: Mfc) -> None:
    """Write an uncompressed file."""
    features = np.asarray(content.features)
    if features.ndim != 2 or not 0 < len(features) < 2**13:
        raise InputError(f"{path} needs features shaped (coefficients, frames), not {features.shape}.")
    rows, frames = features.shape
    header = _HEADER.pack(frames, round(content.hop_seconds * TICKS_A_SECOND), 4 * rows, content.kind)
    with atomic(Path(path)) as draft:
        draft.write_bytes(header + features.T.astype(">f4").tobytes())


def read_mfc(path: str | os.PathLike[str]) -> Mfc:
    """Read a file of ours or of HCopy's, compressed or not. A checksum is skipped, not verified."""
    try:
        data = Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the path.") from error
    frames, ticks, width, kind = _HEADER.unpack(data[: _HEADER.size].ljust(_HEADER.size, b"\0"))
    body = data[_HEADER.size : -2 if kind & _CHECKSUM else None]
    # A compressed file starts with a scale and an offset for each coefficient, counted as four frames.
    value_bytes, extra = (2, 4) if kind & _COMPRESSED else (4, 0)
    whole = width > 0 and width % value_bytes == 0 and frames >= extra and len(body) == frames * width
    if not whole or ticks <= 0 or kind & 0o77 in _INTEGER_KINDS:
        raise InputError(f"{path} is cut short, or is not a big-endian HTK feature file. Write it again.")
    rows = width // value_bytes
    if extra:
        scale, offset = np.frombuffer(body, ">f4", 2 * rows).reshape(2, rows)
        values = (np.frombuffer(body, ">i2", offset=extra * width).reshape(-1, rows) + offset) / scale
    else:
        values = np.frombuffer(body, ">f4").reshape(-1, rows)
    return Mfc(values.T.astype(np.float32), ticks / TICKS_A_SECOND, kind & ~(_COMPRESSED | _CHECKSUM))
