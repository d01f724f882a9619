"""The commands that suit a user's own data."""

import re
import shlex
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from chestlab.datasets.base import Recording
from chestlab.datasets.sheets.advice.draft import Draft
from chestlab.datasets.sheets.advice.question import FOLDS, case_columns, labels_by, subjects_by_label
from chestlab.datasets.sheets.advice.vocabulary import is_split


class Preset(NamedTuple):
    """``words`` are those in a study's labels, columns and files that tell its kind of sound."""

    purpose: str
    words: str
    unit: str = "case"


_HEARTS = r"heart|murmurs?|cardiac|pcg|aortic|mitral|systol\w+|valv\w+|av|mv|pv|tv"
_LUNGS = r"lungs?|wheez\w+|crackles?|rhonch\w+|stridor|asthma|copd|pneumonia|bronch\w+|cas|das"
_PRESETS = {
    "murmur_transfer": Preset("For heart sounds: tune the murmur network that chestlab ships", _HEARTS),
    "murmur": Preset("For heart sounds: train that network on your data alone", _HEARTS),
    "lung_recordings": Preset("For lung sounds: train our network for whole recordings", _LUNGS),
    "lung_events": Preset("For lung sounds: train our network for timed breaths", _LUNGS, "event"),
    "covid_cough": Preset("For coughs: use Whisper's encoder, which is downloaded", r"cough\w*|covid"),
}
_QUICK = ("representation=mfcc", "model=logistic")
_COVARIATES = ("age", "sex", "gender")


def suggestions(draft: Draft, name: str) -> Iterator[tuple[str, str]]:
    """Each command, after what it is for."""
    recordings, data = draft.recordings, f"dataset={name}"
    split = next(
        (column for column in case_columns(recordings) if is_split(_values(recordings, column))), None
    )
    fewest = min(subjects_by_label(recordings).values())
    design = [f"evaluation.folds={fewest}"] if 2 < fewest < FOLDS else []
    if split:  # on every command, so that none trains on the test part
        design = ["evaluation=given_split", f"evaluation.column={split}"]

    if draft.dataset.unit == "event":
        design.append("segmenter=annotations")

    yield "Look for broken files, copies and confounders", _command("audit", data)
    baselines = ("representation=mfcc", "model=logistic,rbf_svm,random_forest")
    yield "Compare three quick baselines", _command("train", "-m", data, *design, *baselines)
    for preset, purpose in _presets(draft).items():
        yield purpose, _command("train", f"experiment={preset}", data, *design)
    if known := [column for column in _COVARIATES if column in recordings[0].metadata]:
        covariates = f"dataset.covariates=[{','.join(known)}]"
        yield (
            f"See what the sound adds to {' and '.join(known)}",
            _command("train", data, *design, *_QUICK, covariates),
        )
    for column in [] if split else draft.dataset.confounders:
        if column in recordings[0].metadata and min(map(len, labels_by(recordings, [column]).values())) > 1:
            elsewhere = ("evaluation=leave_group_out", f"evaluation.column={column}")
            yield (
                f"Test on each {column} in turn, trained on the others",
                _command("train", data, *_QUICK, *elsewhere),
            )
    yield "See the runs side by side", _command("ui")


def _presets(draft: Draft) -> dict[str, str]:
    """Those for the kinds of sound that the study's words name; with no such word, all."""
    dataset = draft.dataset
    texts = [str(vars(dataset).get("columns")), str(dataset.path).rpartition("/")[2]]
    for recording in draft.recordings:
        texts += [recording.label, recording.path.parent.name, recording.path.stem, *recording.metadata]
    words = set(re.findall(r"[a-z]+", " ".join(texts).lower()))
    fit = {name: preset for name, preset in _PRESETS.items() if preset.unit == dataset.unit}
    named = {
        name: preset
        for name, preset in fit.items()
        if any(re.fullmatch(preset.words, word) for word in words)
    }
    return {name: preset.purpose for name, preset in (named or fit).items()}


def _values(recordings: Sequence[Recording], column: str) -> set[str]:
    return {recording.metadata.get(column, "") for recording in recordings}


def _command(*words: str) -> str:
    return shlex.join(["chestlab", *words])
