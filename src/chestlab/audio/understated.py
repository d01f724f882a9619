"""WAV and AIFF files that hold more sound than their header says, of which FFmpeg would read only a part.

A recorder that is stopped by a flat battery, or that streams, leaves the size that it last wrote.
"""

import io
import re
from typing import BinaryIO

from chestlab.audio.containers import ByteOrder, read_at, sound_chunk

_TAIL_BYTES = 2**20
# What programs put after the sound. Samples may spell such a name, so its length must fit the file too.
_TRAILERS = re.compile(rb"LIST|id3 |ID3 |cue |smpl|iXML|bext|_PMX|MARK|COMT|NAME|ANNO")
_TAGS = (b"ID3", b"TAG", b"APETAGEX", b"LIST", b"id3 ")


def with_true_size(file: BinaryIO, size: int) -> BinaryIO:
    """The file itself, or a copy in memory whose header covers all of its sound."""
    if (chunk := sound_chunk(file)) is None:
        return file
    end = chunk.start + chunk.length
    if end >= size - chunk.length % 2 or any(
        _is_trailer(file, at, size, chunk.byte_order) for at in (end, end + chunk.length % 2)
    ):
        return file
    tail_start = max(end, size - _TAIL_BYTES)
    named = (tail_start + name.start() for name in _TRAILERS.finditer(read_at(file, tail_start, _TAIL_BYTES)))
    true_end = next((at for at in named if _is_chunk(file, at, size, chunk.byte_order)), size)
    copy = io.BytesIO(read_at(file, 0, true_end))
    for place, length in ((chunk.length_at, true_end - chunk.start), (chunk.total_at, true_end - 8)):
        copy.seek(place)
        copy.write(length.to_bytes(chunk.length_bytes, chunk.byte_order))
    return copy


def has_second_recording(file: BinaryIO) -> bool:
    """As when two WAV files were joined end to end, headers and all."""
    chunk = sound_chunk(file)
    if chunk is None or chunk.length == 0:
        return False
    following = read_at(file, min(chunk.start + chunk.length + chunk.length % 2, 2**48), 12)
    return following[:4] + following[8:] == b"RIFFWAVE"


def _is_trailer(file: BinaryIO, position: int, size: int, byte_order: ByteOrder) -> bool:
    """Tags, other chunks, or the zeros with which a recorder fills its last block."""
    if read_at(file, position, 8).startswith(_TAGS) or _is_chunk(file, position, size, byte_order):
        return True
    return not any(read_at(file, at, _TAIL_BYTES).strip(b"\0") for at in range(position, size, _TAIL_BYTES))


def _is_chunk(file: BinaryIO, position: int, size: int, byte_order: ByteOrder) -> bool:
    header = read_at(file, position, 8)
    end = position + 8 + int.from_bytes(header[4:], byte_order)
    return bool(re.fullmatch(rb"[\w ]{4}", header[:4])) and end <= size
