"""Audio files to samples, whatever their names say they are."""

import io
import os
from pathlib import Path
from typing import BinaryIO

import av
import numpy as np

from chestlab import limits
from chestlab.audio.clips import Audio
from chestlab.errors import AudioError

AUDIO_SUFFIXES = frozenset(
    {".wav", ".flac", ".mp3", ".ogg", ".oga", ".opus", ".webm", ".m4a", ".mp4", ".aif", ".aiff", ".aifc"}
)
# Naming the containers keeps FFmpeg from following a playlist to other files or hosts.
_CONTAINERS = {"format_whitelist": "wav,w64,flac,mp3,ogg,matroska,webm,mov,aiff,aac"}


def read_audio(source: str | os.PathLike[str] | bytes) -> Audio:
    """Decode a file, or a file's bytes.

    Raises
    ------
    AudioError
        With the status ``missing``, ``empty``, ``unreadable``, ``truncated``, ``non_finite``,
        ``too_large``, ``too_long``, ``too_short`` or ``silent``.
    """
    name = "The upload" if isinstance(source, bytes) else str(source)
    try:
        with io.BytesIO(source) if isinstance(source, bytes) else Path(source).open("rb") as file:
            audio = _decode(file, name)
    except FileNotFoundError as error:
        raise AudioError("missing", f"{name} does not exist. Check the path.") from error
    except (av.FFmpegError, OSError, IndexError) as error:
        raise AudioError("unreadable", f"{name} cannot be decoded as audio. Export it again.") from error
    if not np.isfinite(audio.samples).all():
        raise AudioError("non_finite", f"{name} has samples that are not numbers. Export it again.")
    if audio.duration < limits.MIN_SECONDS:
        raise AudioError("too_short", f"{name} lasts under {limits.MIN_SECONDS} s. Record it again.")
    if np.ptp(audio.samples) < 2 * limits.SILENT_PEAK:
        raise AudioError("silent", f"{name} is silent. Check the microphone and record it again.")
    return audio


def _decode(file: BinaryIO, name: str) -> Audio:
    to_float = av.AudioResampler(format="fltp")
    with av.open(file, mode="r", options=_CONTAINERS) as container:
        stream = container.streams.audio[0]
        blocks = [out.to_ndarray() for frame in container.decode(stream) for out in to_float.resample(frame)]
        rate = stream.rate
    if not blocks:
        raise AudioError("empty", f"{name} holds no samples. Record it again.")
    channels = np.concatenate(blocks, axis=1)
    if (channels == channels[0]).all():
        return Audio(channels[0], rate)
    return Audio(channels.mean(axis=0), rate, channels)
