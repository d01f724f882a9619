"""A dataset copied into one folder, so that DVC can version it wherever it came from."""

import shutil
from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import Any

from chestlab.audio import Event
from chestlab.components import build, describe
from chestlab.datasets.base import Dataset, Listing, Recording
from chestlab.errors import InputError
from chestlab.files import atomic, file_digest, read_stamped_json, write_json
from chestlab.notes import Note

FORMAT_VERSION = 2
INDEX = "corpus.json"

Index = dict[str, Any]


@dataclass(kw_only=True)
class Snapshot(Dataset):
    listing: Listing

    def read(self) -> Listing:
        return self.listing


@dataclass(kw_only=True)
class SimulatedSnapshot(Snapshot):
    simulated = True


def question_of(dataset: Dataset) -> dict[str, Any]:
    """The settings that every dataset shares, which say what to ask of its recordings."""
    return {field.name: describe(getattr(dataset, field.name)) for field in fields(Dataset) if field.init}


def copy_recordings(dataset: Dataset, listing: Listing, folder: Path) -> Index:
    """Copy what ``folder`` lacks, and return the index. A missing file stays listed, and missing."""
    rows = []
    for recording in listing.recordings:
        present = recording.path.is_file()
        place = Path("audio", file_digest(recording.path)[:12] if present else "missing", recording.path.name)
        if present and not _is_whole(folder / place):
            with atomic(folder / place) as draft:
                shutil.copyfile(recording.path, draft)
        rows.append(asdict(recording) | {"path": place.as_posix()})
    return {
        "settings": question_of(dataset),
        "simulated": dataset.simulated,
        "notes": [Note.of(note).as_json() for note in listing.notes],
        "recordings": rows,
    } | ({"challenge": listing.challenge} if listing.challenge else {})


def write_index(index: Index, folder: Path) -> None:
    """Make ``index`` the folder's, and then remove the recordings that it no longer lists."""
    write_json(folder / INDEX, index | {"format_version": FORMAT_VERSION})
    listed = {folder / row["path"] for row in index["recordings"]}
    for place in list(folder.glob("audio/*")):
        for file in set(place.iterdir()) - listed:
            file.unlink()
        if not any(place.iterdir()):
            place.rmdir()


def read_index(folder: Path) -> Index:
    return read_stamped_json(folder / INDEX, newest=FORMAT_VERSION)


def require_whole(index: Index, folder: Path) -> None:
    for file in (folder / row["path"] for row in index["recordings"]):
        if file.parent.name != "missing" and not _is_whole(file):
            raise InputError(f"{file} is missing or altered. Restore it with `dvc pull --force`.")


def read_snapshot(folder: str | Path) -> Snapshot:
    index, recordings = read_index(folder := Path(folder).absolute()), []
    for row in index["recordings"]:
        events = None if row["annotations"] is None else tuple(Event(*event) for event in row["annotations"])
        recordings.append(Recording(**row | {"path": folder / row["path"], "annotations": events}))
    listing = Listing(recordings, [Note.of(note) for note in index["notes"]], index.get("challenge"))
    kind = SimulatedSnapshot if index["simulated"] else Snapshot
    return kind(listing=listing, **build(index["settings"], key="dataset"))


def _is_whole(copy: Path) -> bool:
    return copy.is_file() and file_digest(copy)[:12] == copy.parent.name
