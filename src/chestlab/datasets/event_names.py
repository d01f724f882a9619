"""Which listed recording each name in a table of events means."""

import os
import re
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from chestlab.datasets.base import Recording
from chestlab.datasets.layout import PathFinder, loose_name, some
from chestlab.datasets.names import FileNames, is_absolute
from chestlab.errors import InputError


def recordings_meant(
    names: Sequence[str], recordings: Sequence[Recording], folders: Sequence[Path], table: Path
) -> dict[str, Path]:
    """The listed file that each name means, for the names that mean one."""
    listed = {recording.path.resolve(): recording.path for recording in recordings}
    by_path, by_other_name = FileNames(listed.values()), defaultdict[str, set[Path]](set)
    for recording in recordings:
        uploaded = recording.path.name.replace(" ", "_")  # as Label Studio renames it
        for other in (uploaded, recording.subject, recording.case):
            by_other_name[loose_name(other)].add(recording.path)
    finders = [PathFinder(folder) for folder in dict.fromkeys(folders)]

    meant: dict[str, Path] = {}
    tails = defaultdict[Path, dict[str, int]](dict)
    for name in names:
        places = [Path(name)] if is_absolute(name) else [finder.find(name) for finder in finders]
        on_disk = next((place.resolve() for place in places if os.path.isfile(place)), None)  # noqa: PTH113
        length, files = (0, [listed[on_disk]]) if on_disk in listed else _by_tail(name, by_path)
        if on_disk and on_disk not in listed:  # another file, unless it is the same in another format
            files = [file for file in files if file.resolve().parent == on_disk.parent]
        elif not files:
            files = sorted(by_other_name.get(loose_name(name), ()))
        if len(files) > 1:
            raise InputError(
                f"{table} has events for '{name}', which could be any of {len(files)} recordings: "
                f"{some(list(map(str, files)))}. Write the file's path in full."
            )
        if files and length:
            tails[files[0]][name] = length
        elif files:
            meant[name] = files[0]
    named_outright = set(meant.values())
    for file, lengths in tails.items():
        if file in named_outright:
            continue
        best, *rivals = (name for name, length in lengths.items() if length == max(lengths.values()))
        if rivals:
            raise InputError(f"{table} names {best} and {rivals[0]}; either could be {file}. Correct them.")
        meant[best] = file
    return meant


def _by_tail(name: str, files: FileNames) -> tuple[int, list[Path]]:
    """A path from another computer means the files that share its longest tail, whose length comes first."""
    if not is_absolute(name):
        return 0, files.named(name)
    parts = re.split(r"[/\\]", name)
    fits = ((length, files.named("/".join(parts[-length:]))) for length in range(len(parts), 0, -1))
    return next((fit for fit in fits if fit[1]), (0, []))
