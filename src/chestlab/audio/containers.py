"""Telling from a file's structure that its end is missing, which FFmpeg passes over in silence."""

import struct
from typing import BinaryIO

_SLACK_BYTES = 128  # some recorders count the header in the size of the data
_UNKNOWN_SIZE = 0x7F00_0000  # recorders that stream put 0x7FFFFFFF, or a number near it, for the size
_MAX_CHUNKS = 10_000


def is_cut_short(file: BinaryIO, size: int) -> bool:
    """Whether the file promises more bytes than its ``size``. False where it promises nothing."""
    head = _read(file, 0, 64)
    if head[:4] == b"RF64":
        end = int.from_bytes(head[20:28], "little") % (2**64 - 1)
    elif head[:4] == b"RIFF":
        end = _chunk_end(file, b"data", "<")
    elif head[:4] in (b"FORM", b"RIFX"):
        end = _chunk_end(file, b"SSND" if head[:4] == b"FORM" else b"data", ">")
    elif head[4:8] == b"ftyp":
        end = _boxes_end(file)
    elif head[:4] == b"\x1a\x45\xdf\xa3":
        end = _segment_end(_read(file, 0, 256))
    elif head[:4] == b"OggS":
        return _ends_inside_a_page(_read(file, max(0, size - 2**16), 2**16))
    else:
        end = _mp3_end(file, head)
    return end > size + _SLACK_BYTES


def _read(file: BinaryIO, position: int, count: int) -> bytes:
    file.seek(position)
    return file.read(count)


def _chunk_end(file: BinaryIO, wanted: bytes, byte_order: str) -> int:
    position = 12
    for _ in range(_MAX_CHUNKS):
        if len(header := _read(file, position, 8)) < 8:
            break
        name, length = struct.unpack(f"{byte_order}4sI", header)
        if name == wanted:
            return position + 8 + length if length < _UNKNOWN_SIZE else 0
        position += 8 + length + length % 2
    return 0


def _boxes_end(file: BinaryIO) -> int:
    position = 0
    for _ in range(_MAX_CHUNKS):
        header = _read(file, min(position, 2**48), 16)
        length = int.from_bytes(header[:4])
        if length == 1:
            length = int.from_bytes(header[8:])
        if length < 8 or not header[4:8].isalnum():
            break
        position += length
    return position


def _segment_end(head: bytes) -> int:
    start = head.find(b"\x18\x53\x80\x67") + 4
    if not 4 <= start < len(head):
        return 0
    width = 9 - head[start].bit_length()
    unknown = (1 << 7 * width) - 1  # all ones, as browsers write while they record
    length = int.from_bytes(head[start : start + width]) & unknown
    return 0 if length == unknown else start + width + length


def _ends_inside_a_page(tail: bytes) -> bool:
    if (start := tail.rfind(b"OggS\0")) < 0:
        return False
    page = tail[start:]
    return len(page) < 27 or len(page) < 27 + page[26] + sum(page[27 : 27 + page[26]])


def _mp3_end(file: BinaryIO, head: bytes) -> int:
    """By the Xing or Info tag in the first frame."""
    start = 0
    if head[:3] == b"ID3":
        start = 10 + sum((byte & 127) << 7 * place for place, byte in enumerate(reversed(head[6:10])))
    frame = _read(file, start, 64)
    tag = max(frame.find(b"Xing"), frame.find(b"Info"))
    if frame[:1] != b"\xff" or tag < 0 or int.from_bytes(frame[tag + 4 : tag + 8]) & 3 != 3:
        return 0
    # Encoders differ on whether the count includes the tags, so the one in front is left out.
    return int.from_bytes(frame[tag + 12 : tag + 16])
