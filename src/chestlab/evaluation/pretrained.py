"""Shipped weights that have seen a recording of the data are a leak like any other."""

from collections.abc import Sequence

from chestlab.datasets.base import Recording
from chestlab.notes import Note
from chestlab.segmenters.base import Pretrained, Segmenter


def stand_ins(segmenter: Segmenter, recordings: Sequence[Recording]) -> dict[int, Segmenter]:
    """By position, a segmenter that was not trained on the recording's subject, wherever this one was."""
    by_stem = segmenter.held_out() if isinstance(segmenter, Pretrained) else {}
    by_subject = {r.subject: by_stem[r.path.stem] for r in recordings if r.path.stem in by_stem}
    return {
        row: by_stem.get(recording.path.stem, by_subject[recording.subject])
        for row, recording in enumerate(recordings)
        if recording.subject in by_subject
    }


def pretraining_notes(segmenter: Segmenter, tested: Sequence[Recording]) -> list[Note]:
    seen = len(stand_ins(segmenter, tested))
    message = (
        f"The segmenter's shipped weights were trained on the subjects of {seen} of the {len(tested)} test "
        "recordings. Each was cut by the member of its ensemble that had not seen it, but the weights were "
        "tuned on this corpus, so expect less elsewhere."
    )
    return [Note("pretrained_on_test", message)] if seen else []
