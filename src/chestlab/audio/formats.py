"""Which files are audio, and opening them with FFmpeg."""

import os
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import av
from av.container import InputContainer

AUDIO_SUFFIXES = frozenset(
    """.wav .wave .w64 .rf64 .bwf .aif .aiff .aifc .caf .au .snd .sph .voc .flac .wv .ape .tta
    .mp3 .mp2 .mpga .ogg .oga .opus .spx .webm .weba .mka .m4a .m4b .m4r .mp4 .aac .ac3 .wma
    .amr .awb .3gp .3ga .3gpp .3g2 .qcp .dss""".split()  # noqa: SIM905
)
_OPTIONS = {
    # Naming the containers keeps FFmpeg from following a playlist to other files or hosts.
    "format_whitelist": "wav,w64,aiff,caf,au,nistsphere,voc,ircam,sox,flac,wv,ape,tta,mp3,ogg,matroska,webm,"
    "mov,aac,ac3,eac3,asf,amr,qcp,dss,gsm,oma,avi,flv,mpeg,mpegts",
    # It would search 32 packets of a WAV for a hidden codec, which takes longer than decoding them.
    "max_probe_packets": "1",
}
# Before version 19, PyAV raises on a tag that is not UTF-8 unless told not to. Later ones never do.
_ANY_TAGS: dict[str, Any] = {"metadata_errors": "ignore"} if int(av.__version__.split(".")[0]) < 19 else {}


class Header(NamedTuple):
    """What a file says of its sound. A browser's recording states no length."""

    rate: int
    seconds: float | None


def is_audio(path: str | os.PathLike[str]) -> bool:
    """Whether a file is named as audio is, or else begins with sound that the decoder reads.

    A damaged file with an audio suffix counts, so that reading it reports the damage.
    """
    path = Path(path)
    if path.suffix.lower() in AUDIO_SUFFIXES:
        return True
    try:
        if not path.is_file():
            return False
        with open_unnamed(path) as file, open_container(file) as container:
            return has_sound(container) and next(container.decode(audio=0), None) is not None
    except (av.FFmpegError, OSError):
        return False


def read_header(path: Path) -> Header | None:
    """None if the file cannot be opened as audio; `read_audio` says why."""
    try:
        if not path.is_file():
            return None
        with open_unnamed(path) as file, open_container(file) as container:
            if not has_sound(container) or not (rate := container.streams.audio[0].codec_context.rate):
                return None
            return Header(rate, container.duration / av.time_base if container.duration else None)
    except (av.FFmpegError, OSError):
        return None


def open_unnamed(path: Path) -> BinaryIO:
    """Opened by descriptor, a file has no name whose extension could sway FFmpeg."""
    return os.fdopen(os.open(path, os.O_RDONLY | getattr(os, "O_BINARY", 0)), "rb")


def open_container(file: BinaryIO) -> InputContainer:
    file.seek(0)
    # Given as `options`, they crash PyAV 14 on a container that names its streams after its header.
    return av.open(file, mode="r", container_options=_OPTIONS, **_ANY_TAGS)


def has_sound(container: InputContainer) -> bool:
    return bool(container.streams.audio) and container.streams.audio[0].codec_context is not None
