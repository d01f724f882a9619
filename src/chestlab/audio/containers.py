"""Telling from a file's structure that its end is missing, which FFmpeg passes over in silence."""

from typing import BinaryIO, Literal, NamedTuple

_SLACK_BYTES = 128  # some recorders count the header in the size of the data
# Recorders that stream put 0x7FFFFFFF, or a number near it, for the size; in RF64, all ones.
_UNKNOWN_SIZES = {4: 0x7F00_0000, 8: 2**64 - 1}
_MAX_CHUNKS = 10_000

ByteOrder = Literal["little", "big"]


class SoundChunk(NamedTuple):
    """Where the sound starts and its stated length; and where and how that and the file's are written."""

    start: int
    length: int
    length_at: int
    total_at: int
    length_bytes: int
    byte_order: ByteOrder


def is_cut_short(file: BinaryIO, size: int) -> bool:
    """Whether the file promises more bytes than its ``size``. False where it promises nothing."""
    head = read_at(file, 0, 64)
    if chunk := sound_chunk(file):
        end = chunk.start + chunk.length if chunk.length < _UNKNOWN_SIZES[chunk.length_bytes] else 0
    elif head[4:8] == b"ftyp":
        end = _boxes_end(file)
    elif head[:4] == b"\x1a\x45\xdf\xa3":
        end = _segment_end(read_at(file, 0, 256))
    elif head[:4] == b"OggS":
        return _ends_inside_a_page(read_at(file, max(0, size - 2**16), 2**16))
    else:
        end = _mp3_end(file, head)
    return end > size + _SLACK_BYTES


def read_at(file: BinaryIO, position: int, count: int) -> bytes:
    file.seek(position)
    return file.read(count)


def sound_chunk(file: BinaryIO) -> SoundChunk | None:
    """Of a WAV, RF64 or AIFF file."""
    kind, position = read_at(file, 0, 4), 12
    if kind not in (b"RIFF", b"RF64", b"RIFX", b"FORM"):
        return None
    byte_order: ByteOrder = "little" if kind in (b"RIFF", b"RF64") else "big"
    for _ in range(_MAX_CHUNKS):
        if len(header := read_at(file, position, 8)) < 8:
            break
        if header[:4] == (b"SSND" if kind == b"FORM" else b"data"):
            length_at, total_at, width = (28, 20, 8) if kind == b"RF64" else (position + 4, 4, 4)
            length = int.from_bytes(read_at(file, length_at, width), byte_order)
            return SoundChunk(position + 8, length, length_at, total_at, width, byte_order)
        length = int.from_bytes(header[4:], byte_order)
        position += 8 + length + length % 2
    return None


def _boxes_end(file: BinaryIO) -> int:
    position = 0
    for _ in range(_MAX_CHUNKS):
        header = read_at(file, min(position, 2**48), 16)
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
    frame = read_at(file, start, 64)
    tag = max(frame.find(b"Xing"), frame.find(b"Info"))
    if frame[:1] != b"\xff" or tag < 0 or int.from_bytes(frame[tag + 4 : tag + 8]) & 3 != 3:
        return 0
    # Encoders differ on whether the count includes the tags, so the one in front is left out.
    return int.from_bytes(frame[tag + 12 : tag + 16])
