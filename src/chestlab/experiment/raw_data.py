"""Keeping DVC's copy of a dataset in step with the raw data, and keeping it where there is no raw data."""

from collections.abc import Iterator
from contextlib import chdir
from dataclasses import fields
from pathlib import Path
from typing import Any

from chestlab import workspace
from chestlab.components import build
from chestlab.datasets.base import Dataset, Listing
from chestlab.errors import InputError
from chestlab.experiment import snapshot
from chestlab.experiment.config import Config
from chestlab.experiment.provenance import locked_dataset
from chestlab.files import digest, read_stamped_json, write_json
from chestlab.revisions import content_digest, loaded_path


def update_snapshot(config: Config, folder: Path, *, key: str = "dataset") -> str:
    """Copy the dataset that ``config`` describes into ``folder``, and say what was done."""
    shown, folder = folder, folder.absolute()
    before = snapshot.read_index(folder) if (folder / snapshot.INDEX).exists() else None
    if before and "source" not in before:  # format 1
        before["source"] = {"config": _reading(locked_dataset()), "sheets": {}}
    with chdir(workspace.home()):  # the copy in which DVC runs a queued experiment has no raw data
        dataset = build(config, key=key)
        source = {"config": _reading(config), "sheets": _sheets(config)}
        try:
            listing = _read(dataset)
        except InputError as error:
            if _raw_data_is_here(config):
                raise  # a copy stands in for data that is absent, and never for any that is faulty
            if before is None:
                raise InputError(f"{error}\nIf this dataset was pushed, run `dvc pull`.") from error
            _require_same(before["source"], source, error, shown)
            snapshot.require_whole(before, folder)
            snapshot.write_index(before | {"settings": snapshot.question_of(dataset)}, folder)
            count = len(before["recordings"])
            return f"Kept the {count} recordings in {shown}, which stand in for the raw data. ({error})"
        snapshot.write_index(snapshot.copy_recordings(dataset, listing, folder) | {"source": source}, folder)
        present = [recording.path for recording in listing.recordings if recording.path.is_file()]
        _note_places(config, present)
    missing = len(listing.recordings) - len(present)
    gaps = f", of which {missing} are missing" if missing else ""
    return f"{shown} lists {len(listing.recordings)} recordings{gaps}."


def _read(dataset: Dataset) -> Listing:
    listing = dataset.read()
    if not any(recording.path.is_file() for recording in listing.recordings):
        raise InputError(f"No recording of {dataset.name} is here. Check the dataset's folder.")
    return listing


def _require_same(stored: dict[str, Any], wanted: dict[str, Any], error: InputError, folder: Path) -> None:
    old, new = stored["config"], wanted["config"]
    changed = [name for name in old | new if old.get(name) != new.get(name)]
    changed += [name for name, now in wanted["sheets"].items() if stored["sheets"].get(name, now) != now]
    if changed:
        raise InputError(
            f"{error}\n{folder} cannot stand in for the raw data, since these have changed: "
            f"{', '.join(changed)}. Undo that, or get the raw data."
        ) from error


def _reading(config: Config) -> Config:
    """The settings that say which recordings there are."""
    question = {field.name for field in fields(Dataset)}
    return {
        name: value for name, value in config.items() if name not in question and value not in (None, [], {})
    }


def _sheets(config: Config) -> dict[str, str]:
    """The digest of each file that a setting names, if it is here."""
    return {text: content_digest(path) for _, text in texts_of(config) if (path := loaded_path(text, ""))}


def texts_of(value: Any, setting: str = "") -> Iterator[tuple[str, str]]:
    """Each setting whose value is text, at any depth."""
    if isinstance(value, str):
        yield setting, value
    elif isinstance(value, dict):
        for name, item in value.items():
            yield from texts_of(item, str(name))
    elif isinstance(value, list):
        for item in value:
            yield from texts_of(item, setting)


def _note_places(config: Config, recordings: list[Path]) -> None:
    """Note one recording from each folder. Only this workspace may rely on that, so it is not versioned."""
    places = [workspace.portable(path) for path in {path.parent: path for path in recordings}.values()]
    write_json(_places_file(config), {"format_version": 1, "places": places})


def _raw_data_is_here(config: Config) -> bool:
    if not (file := _places_file(config)).exists():
        return False
    return all(Path(place).is_file() for place in read_stamped_json(file, newest=1)["places"])


def _places_file(config: Config) -> Path:
    return workspace.scratch("raw_data") / f"{digest(_reading(config))}.json"
