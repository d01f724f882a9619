"""A user's own recordings, listed in a spreadsheet."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from chestlab.datasets.base import Listing
from chestlab.datasets.sheets.advice import advising, for_file
from chestlab.datasets.sheets.listing import list_recordings
from chestlab.datasets.sheets.opening import open_manifest
from chestlab.datasets.sheets.settings import SheetDataset
from chestlab.errors import InputError


@dataclass(kw_only=True)
class Manifest(SheetDataset):
    """Recordings listed in a CSV, TSV or xlsx file. `SheetDataset` has the other settings.

    Parameters
    ----------
    path
        The manifest: columns ``path`` and ``label``, and optionally ``subject``, ``case``,
        ``annotations`` and any others. Its paths start from its own folder, unless ``root`` names another.
    header
        The names of its columns, in order, if it has no header.
    """

    name: str = "manifest"
    path: str | os.PathLike[str] | None = None
    header: Sequence[str] | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.header is not None and not (isinstance(self.header, list | tuple) and self.header):
            raise InputError(
                "dataset.header lists the sheet's columns in order: 'dataset.header=[path,label]'."
            )

    def read(self, *, training: bool = True) -> Listing:
        """Unless ``training``, the label column may be absent or have gaps, and such labels are ``""``."""
        if self.path is None:
            raise InputError("dataset=manifest needs a file. Add dataset.path=FILE, a CSV, TSV or xlsx.")
        path = Path(str(self.path)).expanduser()
        if path.is_dir():
            raise InputError(f"{path} is a folder. Name the manifest file, or use dataset=folders.")

        def read(manifest: Manifest) -> Listing:
            table = open_manifest(
                path, manifest, manifest.header, labelled=training and manifest.needs_labels
            )
            return list_recordings(table, manifest, path.parent, training=training)

        return advising(self, read, partial(for_file, path, labelled=training and self.needs_labels))


def read_manifest(path: str | os.PathLike[str], *, labelled: bool, **settings: Any) -> Listing:
    """List a manifest's recordings. The settings are those of `Manifest`."""
    return Manifest(path=path, **settings).read(training=labelled)
