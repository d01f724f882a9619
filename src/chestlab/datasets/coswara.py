"""Coswara: crowdsourced coughs, breaths and speech with a COVID-19 status."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from chestlab.datasets.base import Labels, Listing, PublicCorpus, Recording
from chestlab.datasets.layout import audio_files, partial_note
from chestlab.errors import InputError, require_choice
from chestlab.tables import Record, read_table

_SOUNDS = (
    *("cough-heavy", "cough-shallow", "breathing-deep", "breathing-shallow"),
    *("counting-fast", "counting-normal", "vowel-a", "vowel-e", "vowel-o"),
)
_METADATA = {"a": "age", "g": "gender", "l_c": "country", "l_s": "state", "ru": "returning", "um": "mask"}
# Boxes that a participant ticked or left empty.
_TICKED = {
    **{name: name for name in ("cough", "cold", "fever", "diarrhoea", "loss_of_smell")},
    **{"bd": "breathing_difficulty", "st": "sore_throat", "ftg": "fatigue", "mp": "muscle_pain"},
    **{name: name for name in ("smoker", "asthma", "diabetes", "pneumonia")},
    **{"ht": "hypertension", "ihd": "heart_disease", "cld": "chronic_lung_disease"},
}
_WITH_COVID = ("positive_mild", "positive_moderate", "positive_asymp")
_WITHOUT_COVID = ("healthy", "no_resp_illness_exposed", "resp_illness_not_identified")


@dataclass(kw_only=True)
class Coswara(PublicCorpus):
    """Participants labelled by ``covid_status`` (Sharma et al. 2020).

    Parameters
    ----------
    sounds
        Which of each participant's recordings to use.
    min_quality
        Leave out recordings that the corpus's listeners rated lower: 0 is bad, 1 good, 2 excellent.
    labels
        ``status``; or ``group`` for those of Tena et al. (2022): ``covid``, and for people without it
        ``other_cough`` or ``no_cough``, by whether they reported a cough.
    """

    name: str = "coswara"
    positive: Labels = _WITH_COVID
    negative: Labels = "healthy"
    confounders: Sequence[str] = ("year",)
    sounds: Sequence[str] = ("cough-heavy", "cough-shallow")
    min_quality: int = 1
    labels: str = "status"

    corpus = "coswara"

    def __post_init__(self) -> None:
        super().__post_init__()
        self.sounds = [self.sounds] if isinstance(self.sounds, str) else self.sounds
        for sound in self.sounds:
            require_choice("dataset.sounds", sound, _SOUNDS)
        require_choice("dataset.labels", self.labels, ("status", "group"))
        if self.min_quality not in (0, 1, 2):
            raise InputError(f"dataset.min_quality is {self.min_quality!r}; set it to 0, 1 or 2.")

    def read(self) -> Listing:
        root = self.folder()
        required = ["id", "covid_status", "record_date", *(["cough"] if self.labels == "group" else [])]
        rows = read_table(root / "combined_data.csv", required=required).records
        people = {row["id"]: row for row in rows if row["covid_status"]}
        files = [
            path for path in audio_files(root) if path.parent.name in people and path.stem in self.sounds
        ]
        if not files:
            raise InputError(
                f"There is no unpacked audio in {root}. `chestlab fetch coswara` gives the steps."
            )
        poor = self._poor(root)
        recordings = [
            _recording(path, people[path.parent.name], self.labels)
            for path in files
            if f"{path.parent.name}_{path.stem}" not in poor
        ]
        notes = ["Coswara's statuses are self-reported, and a returning participant has a new id."]
        notes += partial_note(len({path.parent.name for path in files}), len(people), "participants")
        if left_out := len(files) - len(recordings):
            notes.append(f"dataset.min_quality leaves out {left_out} recordings.")
        return Listing(recordings, notes)

    def _poor(self, root: Path) -> set[str]:
        ratings = (root / "annotations" / f"{sound}_labels.csv" for sound in self.sounds)
        too_low = {str(quality) for quality in range(self.min_quality)}
        return {
            row["filename"]
            for path in ratings
            if path.is_file()
            for row in read_table(path, required=["filename", "quality"]).records
            if row["quality"] in too_low
        }


def _recording(path: Path, row: Record, labels: str) -> Recording:
    metadata = {name: row.get(column, "") for column, name in _METADATA.items()}
    metadata |= {"year": row["record_date"][:4], "sound": path.stem}
    for column, name in _TICKED.items():
        if column in row:
            metadata[name] = "yes" if row[column].casefold() in ("true", "y") else "no"
    label = row["covid_status"]
    if labels == "group" and label in _WITH_COVID:
        label = "covid"
    elif labels == "group" and label in _WITHOUT_COVID:
        label = "other_cough" if metadata["cough"] == "yes" else "no_cough"
    return Recording(path, label, row["id"], row["id"], metadata=metadata)
