"""Telling which tool wrote a label file, and handing it to that tool's reader."""

import json
import os
import re
from pathlib import Path
from xml.etree import ElementTree

from chestlab.audio.annotations import eaf, htk, label_studio, praat, sheets, sonic_visualiser, sprsound
from chestlab.audio.annotations.names import events_of
from chestlab.audio.annotations.source import LabelFile
from chestlab.audio.clips import Event
from chestlab.tables.text import decode, read_bytes

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_NOT_TEXT = {
    b"ooBinaryFile": "is a binary Praat file. In Praat, choose Save as text file.",
    b"BZh9": "is packed, as a Sonic Visualiser session is. There, choose Export Annotation Layer.",
    b"SQLite format": "is a database, as an Audacity project is. There, choose Export Labels.",
}


def read_annotations(path: str | os.PathLike[str], *, recording: Path | None = None) -> tuple[Event, ...]:
    """The events in a file, in order of time. The form is told by content.

    It reads what Audacity, Praat, Raven, ELAN, Sonic Visualiser, Label Studio and HTK write, the label
    files of ICBHI and SPRSound, and tables of start, end and label. A missing label is ``""``.
    What it passes over, it logs as a warning.

    Parameters
    ----------
    recording
        The audio file that the events are in. It picks its own from a file that covers several
        recordings, and gives the rate for times that are counted in samples.
    """
    source = _read(LabelFile(Path(path), recording and Path(recording)))
    return tuple(sorted(events_of(source)))


def read_event_table(path: str | os.PathLike[str]) -> dict[str, tuple[Event, ...]]:
    """The events of each recording in a file that covers several, by the recording's name as written.

    A name is without what the tool added to it, such as Label Studio's upload prefix or ELAN's ``.eaf``.
    """
    source = _read(LabelFile(Path(path)))
    if "" in source.events:
        raise source.error("does not say which recording each event is in. Give it a column named file.")
    return {name: tuple(sorted(events)) for name, events in source.events.items()}


def _read(source: LabelFile) -> LabelFile:
    raw = read_bytes(source.path)
    for magic, cause in _NOT_TEXT.items():
        if raw.startswith(magic):
            raise source.error(cause)
    text, guessed = ("", False) if raw.startswith(_WORKBOOKS) else decode(raw, source.path, None)
    if '"ooTextFile' in text[:400]:
        praat.read(source, text)
    elif re.match(r"\s*<(\?xml|!DOCTYPE|ANNOTATION_DOCUMENT|sv>)", text):
        _read_xml(source, text)
    elif re.match(r'\s*(\{\s*["}]|\[\s*[{\]])', text):
        _read_json(source, text)
    elif htk.matches(source, text):
        htk.read(source, text)
    else:
        sheets.read(source, text)
    if guessed and not all(event.label.isascii() for events in source.events.values() for event in events):
        source.warn(
            "is not Unicode and was read as Windows-1252. If its labels look wrong, save it as UTF-8."
        )
    return source


def _read_xml(source: LabelFile, text: str) -> None:
    if "<!ENTITY" in text:  # they can expand without bound, and neither tool writes any
        raise source.error("declares XML entities. Save it again from ELAN or Sonic Visualiser.")
    try:
        root = ElementTree.fromstring(text.lstrip())
    except ElementTree.ParseError as error:
        raise source.error(f"is damaged XML ({error}). Save it again from its tool.") from error
    readers = {"ANNOTATION_DOCUMENT": eaf.read, "sv": sonic_visualiser.read_layer}
    if root.tag not in readers:
        raise source.error(f"is XML of <{root.tag[:40]}>, not of ELAN or Sonic Visualiser. Export a table.")
    readers[root.tag](source, root)


def _read_json(source: LabelFile, text: str) -> None:
    try:
        content = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise source.error(f"is damaged JSON ({error}). Export it again.") from error
    if sprsound.matches(content):
        sprsound.read(source, content)
    elif label_studio.matches(content):
        label_studio.read(source, content)
    else:
        raise source.error(
            "is JSON, but neither Label Studio's annotations nor SPRSound's. "
            "Save the events as a table of start, end and label."
        )
