"""SPRSound: children's lung sounds, labelled by recording and by breath."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from chestlab.audio import read_annotations
from chestlab.datasets.base import Listing, PublicCorpus, Recording
from chestlab.datasets.layout import audio_by_stem, partial_note, visible_files
from chestlab.errors import InputError, require_choice

_CLASSES = {
    "case": ("normal", {"adventitious": ["cas", "das", "cas & das"]}, "poor quality"),
    "event": ("normal", "rhonchi", "wheeze", "stridor", "coarse crackle", "fine crackle", "wheeze+crackle"),
}
_TESTS = {"inter": ["inter"], "intra": ["intra"], "both": ["inter", "intra"]}
_RECORDINGS = {"train": 1949, "inter": 355, "intra": 379}
_SEXES = {"0": "male", "1": "female"}


@dataclass(kw_only=True)
class Sprsound(PublicCorpus):
    """The corpus of the BioCAS 2022 challenge (Zhang et al. 2022). A case is a recording.

    A recording is ``normal``, ``cas`` or ``das`` (continuous or discontinuous adventitious sounds),
    ``cas & das`` or ``poor quality``. Unless another task is set, the classes are those of the challenge's
    task 2-1, or with ``unit=event`` the seven types of breath of its task 1-2. The metadata has ``split``,
    ``age`` (years), ``age_group``, ``sex`` and ``site`` (on the chest).

    Parameters
    ----------
    test
        The official test set to list beside the training set: ``inter`` (new children), ``intra`` (children
        of the training set, and so a leak) or ``both``.
    """

    name: str = "sprsound"
    confounders: Sequence[str] = ("age_group",)
    test: str = "inter"

    corpus = "sprsound"

    def __post_init__(self) -> None:
        super().__post_init__()
        require_choice("dataset.test", self.test, _TESTS)
        self._ask_by_default(_CLASSES[self.unit])

    def read(self) -> Listing:
        root = self._year_folder()
        recordings = _recordings(root / "train2022_json", root / "train2022_wav", "train")
        notes = partial_note(len(recordings), _RECORDINGS["train"], "training recordings")
        for test in _TESTS[self.test]:
            if (labels := root / "test2022_json" / f"{test}_test_json").is_dir():
                tested = _recordings(labels, root / "test2022_wav", "test")
                notes += partial_note(len(tested), _RECORDINGS[test], f"{test}-patient test recordings")
                recordings += tested
        return Listing(recordings, notes, challenge="sprsound")

    def _year_folder(self) -> Path:
        """Later releases keep each year in a folder of its own."""
        for folder in (self.folder() / "BioCAS2022", self.folder()):
            if (folder / "train2022_json").is_dir():
                return folder
        raise InputError(
            f"There is no BioCAS2022/train2022_json in {self.folder()}. Run `chestlab fetch sprsound`."
        )


def _recordings(labels: Path, sounds: Path, split: str) -> list[Recording]:
    audio = audio_by_stem(sounds)
    files = [file for file in visible_files(labels) if file.suffix == ".json" and file.stem in audio]
    return [_recording(audio[file.stem], file, split) for file in files]


def _recording(path: Path, labels: Path, split: str) -> Recording:
    try:
        content = json.loads(labels.read_bytes())
        label = content.get("record_annotation") or content["recording_annotation"]
        patient, age, sex, site, _ = path.stem.split("_")
        known = {"age": age, "age_group": _age_group(float(age)), "sex": _SEXES[sex], "site": site}
    except (ValueError, KeyError, AttributeError) as error:
        raise InputError(
            f"{labels} is damaged, or not named patient_age_sex_site_number ({error!r}). Fetch the corpus "
            "again."
        ) from error
    # Nobody marked the breaths of a recording of poor quality.
    breaths = read_annotations(labels) if content.get("event_annotation") else ()
    events = tuple(breath._replace(label=breath.label.lower()) for breath in breaths) or None
    return Recording(path, label.lower(), patient, path.stem, events, known | {"split": split})


def _age_group(years: float) -> str:
    return "under 2" if years < 2 else "2 to 5" if years < 6 else "6 or more"
