"""Picking one recording's events from a file that names its recordings."""

import os
import re
import unicodedata
from pathlib import Path

from chestlab.audio.annotations.source import LabelFile
from chestlab.audio.clips import Event
from chestlab.audio.formats import AUDIO_SUFFIXES


def names_audio(cell: str) -> bool:
    return cell[cell.rfind(".") :].lower() in AUDIO_SUFFIXES


def events_of(source: LabelFile) -> list[Event]:
    """The events of ``source.recording``, or of the file's only recording."""
    names, recording = list(source.events), source.recording
    if names in ([], [""]):
        return source.events.get("", [])
    if "" in names:
        raise source.error("names a recording for some events and not for others. Name it for all.")
    if recording is None:
        if len(names) > 1:
            raise source.error(
                f"covers {len(names)} recordings, such as {names[0]} and {names[1]}. "
                "Name it with dataset.events, or say which recording is meant."
            )
        return source.events[names[0]]
    if own := _own_names(source, recording):
        return [event for name in own for event in source.events[name]]
    if len(names) == 1 and not _is_another_file(names[0], source.path.parent, recording):
        if _loose(source.path.name).partition(".")[0] == _loose(recording.name).partition(".")[0]:
            return source.events[names[0]]  # both were renamed after the labelling
        raise source.error(f"has the events of {names[0]}, not of {recording}. Correct the name in it.")
    source.warn(f"does not name {recording}, which is taken to have no events.")
    return []


def _own_names(source: LabelFile, recording: Path) -> list[str]:
    """Of the names with the recording's stem, those that agree best on its folders and its suffix."""
    *folders, file = _parts(str(recording.absolute()))
    agreement = {}
    for name in source.events:
        *written, last = _parts(name)
        stem = last.rpartition(".")[0] if names_audio(last) else last
        same = last == file or stem == _loose(recording.stem)
        if same and not _is_another_file(name, source.path.parent, recording):
            shared = max(
                count for count in range(len(written) + 1) if written[::-1][:count] == folders[::-1][:count]
            )
            agreement[name] = (shared == len(written), shared * (shared < len(written)), last in (file, stem))
    best = [name for name, score in agreement.items() if score == max(agreement.values())]
    if len({tuple(_parts(name)) for name in best}) > 1 and not all(agreement[best[0]][::2]):
        raise source.error(f"names {best[0]} and {best[1]}; either could be {recording}. Write their paths.")
    return best


def _is_another_file(name: str, base: Path, recording: Path) -> bool:
    """A copy in another format, beside the recording, is not another."""
    places = (folder / name.replace("\\", "/") for folder in (base, recording.parent))
    found = next(filter(os.path.isfile, places), None)
    return found is not None and found.resolve().with_suffix("") != recording.resolve().with_suffix("")


def _parts(name: str) -> list[str]:
    return [part for part in re.split(r"[/\\]", _loose(name)) if part not in ("", ".", "..")] or [""]


def _loose(name: str) -> str:
    """Label Studio turns the spaces of an uploaded file's name to underscores."""
    return unicodedata.normalize("NFC", name).casefold().replace(" ", "_")
