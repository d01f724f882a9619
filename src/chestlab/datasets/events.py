"""The timed events of a user's recordings: from one table for all, or a label file beside each."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from chestlab.audio import Event, read_annotations, read_event_table
from chestlab.datasets.base import Listing
from chestlab.datasets.event_names import recordings_meant
from chestlab.datasets.layout import some
from chestlab.datasets.names import side_file
from chestlab.errors import InputError

Events = dict[Path, tuple[Event, ...]]


def with_event_table(listing: Listing, written: object, folders: Sequence[Path]) -> Listing:
    """Apply ``dataset.events``. It and its paths may start from any of the dataset's ``folders``."""
    if not written:
        return listing
    table = side_file("dataset.events", str(written), folders)
    events_by_name = read_event_table(table)
    meant = recordings_meant(list(events_by_name), listing.recordings, [*folders, table.parent], table)
    found = defaultdict[Path, list[Event]](list)
    for name, file in meant.items():
        found[file] += events_by_name[name]
    strays = [name for name in events_by_name if name not in meant]
    if not found:
        files = [recording.path.name for recording in listing.recordings]
        raise InputError(
            f"{table} has no events for any listed recording. It names {some(strays) or 'none'}, and the "
            f"recordings are {some(files)}. Write the names alike in both."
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
    """``extension`` may be a longer ending, such as ``_label.txt``."""
    ending = str(extension).lstrip(".")
    return recording.with_name(recording.stem + (ending if ending.startswith(("_", "-")) else f".{ending}"))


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
