"""HTK's label files (.lab) and master label files (.mlf), as the HTK Book's chapter 6 lays them out."""

import re

from chestlab.audio.annotations.source import LabelFile
from chestlab.audio.htk import TICKS_A_SECOND

_MASTER = "#!MLF!#"
_LINE = re.compile(r"""([0-9]{1,18})\s+([0-9]{1,18})\s+(?:"(.*?)"|'(.*?)'|(\S+))(.*)""")
_ESCAPE = re.compile(rb"\\([0-3][0-7]{2}|.)")


def matches(source: LabelFile, text: str) -> bool:
    """Whole numbers are HTK's ticks where an event would be far too long in milliseconds or samples."""
    lines = text.strip().split("\n")
    if lines[0].strip() == _MASTER:
        return True
    if not _LINE.fullmatch(lines[0].strip()):
        return False
    longest = max(int(found[2]) - int(found[1]) for line in lines if (found := _LINE.fullmatch(line.strip())))
    return longest / TICKS_A_SECOND >= (0.01 if source.path.suffix.lower() in (".lab", ".rec") else 0.05)


def read(source: LabelFile, text: str) -> None:
    is_master = text.lstrip().startswith(_MASTER)
    name, is_alternative = None if is_master else "", False
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        place = f"line {number}"
        if line in ("", _MASTER):
            continue
        if name is None:
            source.events.setdefault(name := _recording(source, place, line), [])
        elif line == "." and is_master:
            name, is_alternative = None, False
        elif line == "///" or is_alternative:
            is_alternative = True
            source.warn("has alternative transcriptions. Only the first is read.")
        elif found := _LINE.fullmatch(line):
            if found[6]:
                source.warn("has scores or further levels after its labels, which are passed over.")
            label = _unescaped(found[3] or found[4] or found[5] or "")
            source.add(place, int(found[1]) / TICKS_A_SECOND, int(found[2]) / TICKS_A_SECOND, label, name)
        else:
            raise source.error(f"is not HTK's start, end and label: '{line[:60]}'. Give it all three.", place)


def _recording(source: LabelFile, place: str, line: str) -> str:
    if not (found := re.fullmatch(r'"(?:\*/)?([^"*?]+?)(\.lab|\.rec)?"', line)):
        raise source.error(
            f"""does not name one recording: '{line[:60]}'. Write its name as "*/NAME.lab".""", place
        )
    return found[1]


def _unescaped(label: str) -> str:
    """HTK writes each byte beyond ASCII in octal."""
    raw = _ESCAPE.sub(lambda code: bytes([int(code[1], 8)]) if len(code[1]) == 3 else code[1], label.encode())
    try:
        return raw.decode()
    except UnicodeDecodeError:
        return raw.decode("latin-1")
