"""A dataset copied into one folder, so that DVC can version it wherever it came from."""

import shutil
from dataclasses import asdict, dataclass, fields
from pathlib import Path

from chestlab.audio import Event
from chestlab.components import describe
from chestlab.datasets.base import Dataset, Listing, Recording
from chestlab.files import atomic, file_digest, read_stamped_json, write_json

FORMAT_VERSION = 1
INDEX = "corpus.json"


@dataclass(kw_only=True)
class Snapshot(Dataset):
    listing: Listing

    def read(self) -> Listing:
        return self.listing


@dataclass(kw_only=True)
class SimulatedSnapshot(Snapshot):
    simulated = True


def write_snapshot(dataset: Dataset, folder: Path) -> int:
    """Copy every recording, and return how many there are. A missing file stays listed, and missing."""
    listing, rows = dataset.read(), []
    with atomic(folder) as draft:
        for recording in listing.recordings:
            present = recording.path.is_file()
            place = Path(
                "audio", file_digest(recording.path)[:12] if present else "missing", recording.path.name
            )
            if present:
                (draft / place).parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(recording.path, draft / place)
            rows.append(asdict(recording) | {"path": place.as_posix()})
        index = {
            "format_version": FORMAT_VERSION,
            "settings": {field.name: describe(getattr(dataset, field.name)) for field in fields(Dataset)},
            "simulated": dataset.simulated,
            "notes": list(listing.notes),
            "recordings": rows,
        }
        write_json(draft / INDEX, index)
    return len(rows)


def read_snapshot(folder: Path) -> Snapshot:
    index = read_stamped_json(folder / INDEX, newest=FORMAT_VERSION)
    recordings = []
    for row in index["recordings"]:
        events = None if row["annotations"] is None else tuple(Event(*event) for event in row["annotations"])
        recordings.append(Recording(**row | {"path": folder.absolute() / row["path"], "annotations": events}))
    kind = SimulatedSnapshot if index["simulated"] else Snapshot
    return kind(listing=Listing(recordings, index["notes"]), **index["settings"])
