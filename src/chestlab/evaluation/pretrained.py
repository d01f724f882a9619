"""Shipped weights that have seen a recording of the data are a leak like any other."""

from collections.abc import Mapping, Sequence

from chestlab.datasets.base import Recording
from chestlab.notes import Note
from chestlab.screener.cache import Cache
from chestlab.screener.properties import probe_all
from chestlab.segmenters.base import Pretrained, Segmenter
from chestlab.segmenters.trained_on import KnowsItsSounds, Sound

_PADDING_SECONDS = 0.15  # what a conversion may add or drop


def stand_ins(
    segmenter: Segmenter, recordings: Sequence[Recording], cache: Cache | None = None
) -> dict[int, Segmenter]:
    """By position, a segmenter that was not trained on the recording's subject, wherever this one was."""
    by_stem = segmenter.held_out() if isinstance(segmenter, Pretrained) else {}
    stems = [recording.path.stem for recording in recordings]
    if isinstance(segmenter, KnowsItsSounds) and (sounds := segmenter.training_sounds()):
        stems = _stems_in_training(recordings, sounds, cache or Cache.of_workspace())
    by_subject = {
        r.subject: by_stem[stem] for r, stem in zip(recordings, stems, strict=True) if stem in by_stem
    }
    return {
        row: by_stem.get(stems[row], by_subject[recording.subject])
        for row, recording in enumerate(recordings)
        if recording.subject in by_subject
    }


def pretraining_notes(segmenter: Segmenter, tested: Sequence[Recording], cache: Cache) -> list[Note]:
    seen = len(stand_ins(segmenter, tested, cache))
    message = (
        f"The segmenter's shipped weights were trained on the subjects of {seen} of the {len(tested)} test "
        "recordings. Each was cut by the member of its ensemble that had not seen it, but the weights were "
        "tuned on this corpus, so expect less elsewhere."
    )
    return [Note("pretrained_on_test", message)] if seen else []


def _stems_in_training(
    recordings: Sequence[Recording], sounds: Mapping[str, Sound], cache: Cache
) -> list[str]:
    """Empty for a new recording. One is known by its sound or, if converted, by its stem and length."""
    by_digest = {sound.digest: stem for stem, sound in sounds.items()}
    paths = [recording.path for recording in recordings]
    stems = []
    for path, file in zip(paths, probe_all(paths, cache.properties), strict=True):
        converted = path.stem in sounds and abs(sounds[path.stem].seconds - file.duration) <= _PADDING_SECONDS
        stems.append(by_digest.get(file.digest, path.stem if converted else ""))
    return stems
