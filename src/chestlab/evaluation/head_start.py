"""A model that starts from another's weights has seen all that the other has."""

from collections.abc import Sequence
from dataclasses import replace

from chestlab.evaluation.cards import seen_in, sound_key, subject_key
from chestlab.evaluation.design import LEAK, Design
from chestlab.evaluation.result import Result
from chestlab.notes import Note, counted, examples
from chestlab.screener.card import Seen
from chestlab.screener.pipeline import Pipeline
from chestlab.screener.screener import Screener
from chestlab.screener.starting import starting_screener


def head_starts(pipeline: Pipeline) -> list[Screener]:
    """The screeners that its model, or the members of its ensemble, start from."""
    starts = (starting_screener(own.model, own.representation) for own in pipeline.members or [pipeline])
    return [start for start in starts if start is not None]


def with_head_starts(result: Result, design: Design, starts: Sequence[Screener]) -> tuple[Result, Seen]:
    """The result with what must be said of its ``starts``, and everything that its model has seen."""
    seen = seen_in(design)
    for start in starts:
        origin = (
            f"The model started from the weights of {start.card.pipeline}, trained on {start.card.dataset}."
        )
        result = replace(
            result,
            notes=[*result.notes, *_overlap_notes(design, start.seen)],
            weight_origins=[*(result.weight_origins or ()), origin],
        )
        seen = start.seen.and_then(seen)
    return result, seen


def _overlap_notes(design: Design, seen: Seen) -> list[Note]:
    if not seen.sounds:
        message = (
            "The model of model.start_from keeps no digests of its audio, so make sure that none is tested."
        )
        return [Note("training_data_unknown", message)]
    sounds, ids, cohort = set(seen.sounds), set(seen.subjects), design.cohort
    tested = set(cohort.subjects[design.tested])
    recordings = [
        (case.subject, heard) for case in cohort.cases if case.subject in tested for heard in case.recordings
    ]
    if known := sorted({subject for subject, heard in recordings if sound_key(heard) in sounds}):
        message = (
            "The weights of model.start_from were trained on recordings of "
            f"{counted(len(known), 'test subject')} ({examples(known)}). The figures are inflated, and are "
            "never registered. Leave those subjects out, or set model.start_from=null."
        )
        return [Note(LEAK, message)]
    named = sorted({subject for subject, heard in recordings if subject_key(heard) in ids})
    message = (
        f"The weights of model.start_from were trained on subjects with the ids of {len(named)} here "
        f"({examples(named)}). If they are the same people, the figures are inflated."
    )
    return [Note("subject_ids_seen", message)] if named and not cohort.dataset.simulated else []
