"""HLS-CMDS: heart and lung sounds that a clinical manikin plays, recorded with a digital stethoscope."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from chestlab.datasets.base import Labels, Listing, PublicCorpus, Recording
from chestlab.datasets.layout import audio_by_stem, partial_note
from chestlab.errors import require_choice
from chestlab.tables import read_table

# Each part's folder and table, its column of ids, and how many recordings the whole corpus has of it.
_PARTS = {
    "lung": ("LS", "lung_sound_id", 50),
    "heart": ("HS", "heart_sound_id", 50),
    "mix": ("Mix", "mixed_sound_id", 145),
    "mix_heart": ("Mix", "heart_sound_id", 145),
    "mix_lung": ("Mix", "lung_sound_id", 145),
}
_FILE_CODES = {"C": "FC", "G": "CC"}  # the table and the files name the crackles differently
_NOTE = (
    "These are a manikin's sounds, and each file counts as its own subject. All recordings of a type "
    "replay one sound, so the figures say nothing about patients."
)


@dataclass(kw_only=True)
class HlsCmds(PublicCorpus):
    """Manikin recordings labelled ``normal`` or ``abnormal`` (Torabi et al. 2025).

    Parameters
    ----------
    part
        ``lung``, ``heart`` or ``mix``; or the sources of the mixtures, ``mix_heart`` and ``mix_lung``.
    labels
        ``finding`` gives ``normal`` or ``abnormal``; ``type`` gives the sound's type, such as ``wheezing``.
        A mixture's type is its heart's and its lung's, joined by ``+``.
    """

    name: str = "hls_cmds"
    positive: Labels = "abnormal"
    confounders: Sequence[str] = ("sex",)
    part: str = "lung"
    labels: str = "finding"

    corpus = "hls_cmds"

    def __post_init__(self) -> None:
        super().__post_init__()
        require_choice("dataset.part", self.part, _PARTS)
        require_choice("dataset.labels", self.labels, ("finding", "type"))

    def read(self) -> Listing:
        name, ids, published = _PARTS[self.part]
        organs = ("heart", "lung") if self.part == "mix" else (self.part.removeprefix("mix_"),)
        columns = [f"{organ}_sound_type" for organ in organs]
        table = read_table(self.folder() / f"{name}.csv", required=[ids, "gender", "location", *columns])
        files = audio_by_stem(self.folder() / name)
        recordings = []
        for row in table.records:
            renamed = re.sub(r"(?<=_)[CG](?=_)", lambda code: _FILE_CODES[code[0]], row[ids])
            if path := files.get(row[ids]) or files.get(renamed):
                types = [table.filled(row, column).lower().replace(" ", "_") for column in columns]
                finding = "normal" if set(types) == {"normal"} else "abnormal"
                label = finding if self.labels == "finding" else "+".join(types)
                metadata = {"sex": row["gender"], "site": row["location"]}
                recordings.append(Recording(path, label, path.stem, path.stem, None, metadata))
        return Listing(recordings, [_NOTE, *partial_note(len(recordings), published)])
