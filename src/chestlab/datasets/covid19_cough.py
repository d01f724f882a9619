"""The covid19-cough corpus: coughs from a call centre and a Telegram bot."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import PurePath

from chestlab.datasets.base import Labels, Listing, PublicCorpus, Recording
from chestlab.datasets.identities import NO_SUBJECTS
from chestlab.datasets.layout import audio_by_stem, partial_note
from chestlab.errors import InputError
from chestlab.tables import read_text


@dataclass(kw_only=True)
class Covid19Cough(PublicCorpus):
    """1,324 recordings labelled ``covid`` or ``healthy``, from github.com/covid19-cough/dataset.

    Parameters
    ----------
    verified_only
        Leave out the positives that the corpus does not mark as verified.
    """

    name: str = "covid19_cough"
    positive: Labels = "covid"
    confounders: Sequence[str] = ("source",)
    verified_only: bool = False

    corpus = "covid19_cough"

    def read(self) -> Listing:
        index = self.folder() / "metadata.json"
        content = read_text(index).content
        try:
            rows = [
                (PurePath(row["filename"]).stem, row["covid19"], row["source"], row.get("verified"))
                for row in json.loads(content)
            ]
        except (ValueError, KeyError, TypeError) as error:
            raise InputError(f"{index} is damaged ({error!r}). Fetch the corpus again.") from error
        files = audio_by_stem(index.parent / "raw")
        present = [row for row in rows if row[0] in files]
        recordings = [
            Recording(files[stem], "covid" if ill else "healthy", stem, stem, metadata={"source": source})
            for stem, ill, source, verified in present
            if verified or not (ill and self.verified_only)
        ]
        return Listing(recordings, [NO_SUBJECTS, *partial_note(len(present), len(rows))])
