"""A user's own recordings, listed in a DataFrame."""

from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from chestlab.datasets.base import Listing
from chestlab.datasets.sheets.advice import advising, for_table
from chestlab.datasets.sheets.listing import list_recordings
from chestlab.datasets.sheets.settings import SheetDataset
from chestlab.tables import from_frame

if TYPE_CHECKING:
    import pandas as pd


@dataclass(kw_only=True)
class Table(SheetDataset):
    """Recordings listed in a pandas DataFrame. `SheetDataset` has the other settings.

    Parameters
    ----------
    frame
        A manifest's columns: ``path`` and ``label``, and optionally ``subject``, ``case``, ``annotations``
        and any others. An index with a name counts as a column. Every cell is read as text: a missing
        value is empty, and ``7.0`` is ``7``. Paths start from the current folder, unless ``root`` names
        another. An item of ``join`` may be a DataFrame too.

    Examples
    --------
    >>> import pandas as pd
    >>> from chestlab import datasets
    >>> folder = datasets.SimulatedCough(subjects=2).read().recordings[0].path.parent
    >>> frame = pd.DataFrame({"file": ["s001_1.wav", "s002_1.wav"], "label": ["covid", "healthy"]})
    >>> dataset = datasets.Table(frame, root=folder, columns={"path": "file"}, positive="covid")
    >>> [recording.label for recording in dataset.read().recordings]
    ['covid', 'healthy']
    """

    frame: "pd.DataFrame" = field(kw_only=False, repr=False)
    name: str = "table"

    def read(self) -> Listing:
        table = from_frame(self.frame)
        read = partial(list_recordings, table, home=Path(), training=True)
        propose = partial(for_table, table, home=Path(), labelled=self.needs_labels)
        return advising(self, read, propose, as_arguments=True)
