"""Audio files to samples, whatever their names say they are."""

import io
import os
import stat
from collections.abc import Sequence
from pathlib import Path
from typing import BinaryIO

import av
import numpy as np
from av.container import InputContainer

from chestlab import limits
from chestlab.audio.clips import Audio
from chestlab.audio.containers import is_cut_short
from chestlab.audio.formats import has_sound, open_container, open_unnamed
from chestlab.audio.mixing import Mixer
from chestlab.audio.understated import has_second_recording, with_true_size
from chestlab.errors import AudioError

_MAX_MP3_TAGS = 3  # a tag at the end of an MP3, or between joined ones, reaches the decoder as a bad packet
_AMR_PAUSE_BYTES = 6
_MAX_SAMPLES_A_SECOND = 2 * 192_000
_MAX_MAGNITUDE = 2.0**16  # a float file may be scaled as 16-bit integers are; beyond that, features overflow


def read_audio(source: str | os.PathLike[str] | bytes, *, max_seconds: float | None = None) -> Audio:
    """Decode a file, or a file's bytes. ``max_seconds`` lowers the limit on its length.

    Raises
    ------
    AudioError
        With the status ``missing``, ``empty``, ``unreadable``, ``truncated``, ``non_finite``,
        ``too_large``, ``too_long``, ``too_short`` or ``silent``.

    Examples
    --------
    >>> import chestlab
    >>> recording = chestlab.datasets.SimulatedHeart(subjects=1).read().recordings[0]
    >>> audio = chestlab.read_audio(recording.path)
    >>> audio.duration, len(audio.at(1000))
    (8.0, 8000)
    """
    name = "The upload" if isinstance(source, bytes) else str(source)
    try:
        with io.BytesIO(source) if isinstance(source, bytes) else _open(Path(source)) as file:
            whole = with_true_size(file, _checked_size(file, name))
            audio = _decode(whole, name, min(limits.MAX_SECONDS, max_seconds or limits.MAX_SECONDS))
    except av.FFmpegError as error:
        raise _unreadable(name) from error
    except (FileNotFoundError, NotADirectoryError) as error:
        raise AudioError("missing", f"{name} does not exist. Check the path.") from error
    except OSError as error:
        raise AudioError("unreadable", f"{name} cannot be read: {error.strerror}. Check the file.") from error

    if not len(audio.samples):
        raise AudioError("empty", f"{name} holds no samples. Record it again.")
    low, high = float(audio.samples.min()), float(audio.samples.max())
    if not -_MAX_MAGNITUDE <= low <= high <= _MAX_MAGNITUDE:
        raise AudioError("non_finite", f"{name} has samples that are huge or not numbers. Export it again.")
    if audio.duration < limits.MIN_SECONDS:
        raise AudioError("too_short", f"{name} lasts under {limits.MIN_SECONDS} s. Record it again.")
    if high - low < 2 * limits.SILENT_PEAK:
        raise AudioError("silent", f"{name} is silent. Check the microphone and record it again.")
    return audio


def _open(path: Path) -> BinaryIO:
    if not stat.S_ISREG(path.stat().st_mode):
        raise AudioError("unreadable", f"{path} is not a file. Name an audio file.")
    return open_unnamed(path)


def _checked_size(file: BinaryIO, name: str) -> int:
    size = file.seek(0, os.SEEK_END)
    if size == 0:
        raise AudioError("empty", f"{name} is an empty file. Record it again.")
    if size > limits.MAX_FILE_BYTES:
        raise AudioError("too_large", f"{name} is over {limits.MAX_FILE_BYTES >> 20} MB. Cut it into parts.")
    if is_cut_short(file, size):
        raise _truncated(name)
    if has_second_recording(file):
        raise AudioError("unreadable", f"{name} is several WAV files end to end. Join them in an editor.")
    return size


def _container(file: BinaryIO, name: str) -> InputContainer:
    container = open_container(file)
    if not has_sound(container):
        container.close()
        raise _unreadable(name)
    return container


def _decode(file: BinaryIO, name: str, max_seconds: float) -> Audio:
    with _container(file, name) as container:
        if container.duration is not None:
            return _samples(container, name, container.duration / av.time_base, max_seconds)
        # A browser's recording states no length. Its packets tell, far sooner than its samples would.
        stream, seconds = container.streams.audio[0], 0.0
        for packet in container.demux(stream):
            if packet.pts is not None and packet.time_base:
                seconds = float((packet.pts - (stream.start_time or 0)) * packet.time_base)
                _check_length(name, seconds, 0, max_seconds)
    with _container(file, name) as container:
        return _samples(container, name, seconds, max_seconds)


def _samples(container: InputContainer, name: str, stated_seconds: float, max_seconds: float) -> Audio:
    stream, kind = container.streams.audio[0], container.format.name
    codec = stream.codec_context
    _check_length(name, stated_seconds, stated_seconds * codec.rate * codec.channels, max_seconds)
    mixer, seconds, bad_packets, width = Mixer(), 0.0, 0, max(1, codec.channels)
    for packet in container.demux(stream):
        try:
            frames = _frames(packet, codec)
        except av.FFmpegError:
            bad_packets += 1
            if bad_packets > _MAX_MP3_TAGS:
                break
            continue
        for frame in frames:
            if frame.rate <= 0:
                raise _unreadable(name)
            seconds += frame.samples / frame.rate
            _check_length(name, seconds, seconds * max(mixer.rate, frame.rate) * width, max_seconds)
            mixer.add(frame)
    if kind == "flac" and stream.duration and round(seconds * mixer.rate) < stream.duration:
        raise _truncated(name)
    if bad_packets > (_MAX_MP3_TAGS if kind == "mp3" else 0):
        raise _unreadable(name)
    return mixer.finish()


def _frames(packet: av.Packet, codec: av.AudioCodecContext) -> Sequence[av.AudioFrame]:
    """A phone may store a pause in AMR as tiny packets, which FFmpeg does not decode. They become silence."""
    if codec.name.startswith("amr") and 0 < packet.size <= _AMR_PAUSE_BYTES:
        pause = av.AudioFrame.from_ndarray(np.zeros((1, codec.rate // 50), np.float32), "fltp", "mono")
        pause.rate = codec.rate
        return [pause]
    return codec.decode(packet)


def _check_length(name: str, seconds: float, samples: float, max_seconds: float) -> None:
    if seconds > max_seconds + 0.5:  # encoders pad a recording that is exactly at the limit
        raise AudioError("too_long", f"{name} lasts over {max_seconds:g} s. Cut it into parts.")
    if samples > (most := min(limits.MAX_SAMPLES, round((max_seconds + 1) * _MAX_SAMPLES_A_SECOND))):
        raise AudioError(
            "too_long", f"{name} has over {most:,} samples. Cut it into parts, or lower its rate."
        )


def _unreadable(name: str) -> AudioError:
    return AudioError("unreadable", f"{name} cannot be decoded as audio. Export it again, as WAV or FLAC.")


def _truncated(name: str) -> AudioError:
    return AudioError("truncated", f"{name} is shorter than its header says. Copy or export it again.")
