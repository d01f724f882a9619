"""ESC-50: environmental sounds, of which coughing is one class."""

from dataclasses import dataclass
from pathlib import PurePath

from chestlab.datasets.base import Labels, Listing, PublicCorpus, Recording
from chestlab.datasets.layout import audio_by_stem, partial_note
from chestlab.tables import read_table

_CLIPS = 2000


@dataclass(kw_only=True)
class Esc50(PublicCorpus):
    """Five-second clips labelled by category (Piczak 2015). Clips cut from one source are one subject."""

    name: str = "esc50"
    positive: Labels = "coughing"

    corpus = "esc50"

    def read(self) -> Listing:
        table = read_table(
            self.folder() / "meta" / "esc50.csv", required=["filename", "category", "src_file"]
        )
        files = audio_by_stem(self.folder() / "audio")
        recordings = [
            Recording(files[stem], row["category"], row["src_file"], stem)
            for row in table.records
            if (stem := PurePath(row["filename"]).stem) in files
        ]
        return Listing(recordings, partial_note(len(recordings), max(_CLIPS, len(table.records))))
