"""The timed events of a user's recordings: from one table for all, or a label file beside each."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from chestlab.audio import Event, read_annotations, read_event_table
from chestlab.datasets.base import Listing
from chestlab.datasets.layout import PathFinder, side_file, some
from chestlab.datasets.names import FileNames, is_absolute
from chestlab.errors import InputError

Events = dict[Path, tuple[Event, ...]]


def with_event_table(listing: Listing, written: object, folders: Sequence[Path]) -> Listing:
    """Apply ``dataset.events``. The first of the dataset's ``folders`` is where its paths start."""
    if not written:
        return listing
    table = side_file("dataset.events", str(written), folders)
    listed = dict.fromkeys(recording.path for recording in listing.recordings)
    finder, names = PathFinder(folders[0]), FileNames(listed)
    found, strays = defaultdict[Path, list[Event]](list), []
    for name, events in read_event_table(table).items():
        files = (
            [exact] if finder.exists(name) and (exact := finder.find(name)) in listed else _meant(name, names)
        )
        if len(files) > 1:
            raise InputError(
                f"{table} has events for '{name}', which could be any of {len(files)} recordings: "
                f"{some(list(map(str, files)))}. Write the path in full."
            )
        if files:
            found[files[0]] += events
        else:
            strays.append(name)
    if not found:
        raise InputError(
            f"{table} has no events for any listed recording. It names {some(strays) or 'none'}, and the "
            f"recordings are {some([file.name for file in listed])}. Write the names alike in both."
        )
    note = f"{table.name} has events for {len(strays):,} file(s) that are not listed, which were passed over"
    notes = [f"{note}: {some(strays)}."] if strays else []
    events_of = {file: tuple(sorted(events)) for file, events in found.items()}
    return _with(listing, events_of, f"rows in {table.name}", notes)


def with_label_files(listing: Listing, extension: str | None) -> Listing:
    """Apply ``dataset.annotations``."""
    if not extension:
        return listing
    beside = {recording.path: label_file(recording.path, extension) for recording in listing.recordings}
    events_of = {
        path: read_annotations(file, recording=path) for path, file in beside.items() if file.is_file()
    }
    return _with(listing, events_of, f"{label_file(Path('NAME.wav'), extension)} beside them", [])


def label_file(recording: Path, extension: str) -> Path:
    return recording.with_name(f"{recording.stem}.{str(extension).lstrip('.')}")


def _meant(name: str, names: FileNames) -> list[Path]:
    """A path from the annotator's computer means the files that share its longest tail."""
    parts = re.split(r"[/\\]", name)
    tails = ["/".join(parts[skipped:]) for skipped in range(len(parts))] if is_absolute(name) else [name]
    return next(filter(None, map(names.named, tails)), [])


def _with(listing: Listing, events_of: Events, source: str, notes: list[str]) -> Listing:
    recordings = []
    for recording in listing.recordings:
        events = events_of.get(recording.path, recording.annotations)
        if recording.annotations not in (None, events):
            raise InputError(f"{recording.path} has other events besides its {source}. Keep one source.")
        recordings.append(replace(recording, annotations=events))
    if unmarked := [recording.path.name for recording in recordings if recording.annotations is None]:
        notes.append(
            f"{len(unmarked):,} recording(s) have no {source}, and count as unmarked: {some(unmarked)}."
        )
    return Listing(recordings, [*listing.notes, *notes])
