"""A model that is already fitted: testing it on a new site's data, and adapting it to that site."""

from dataclasses import replace
from functools import partial

import numpy as np

from chestlab.datasets.base import Dataset
from chestlab.errors import InputError, require_choice
from chestlab.evaluation.cards import audio_measures, card_of, seen_in, sound_key, subject_key
from chestlab.evaluation.cases import recordings_of
from chestlab.evaluation.cohort import Cohort, assemble
from chestlab.evaluation.cross_validation import OutOfFold, run_design
from chestlab.evaluation.evaluate import Config, describe
from chestlab.evaluation.measuring import HEADLINE, Scoring
from chestlab.evaluation.result import Result
from chestlab.evaluation.robustness import with_probes
from chestlab.evaluation.schemes.by_subject import lenient, rarest_class
from chestlab.evaluation.schemes.overlap import DISTINCT, OVERLAPS, overlap_notes
from chestlab.evaluation.study import Study
from chestlab.evaluation.transfer import asking
from chestlab.metrics.bootstrap import flat
from chestlab.notes import CAVEAT, Note, counted
from chestlab.screener.cache import Cache
from chestlab.screener.card import TOLERANCE, Card, Seen
from chestlab.screener.fitting import Fit, recalibrate
from chestlab.screener.screener import Screener
from chestlab.screener.segments import Segments
from chestlab.tables import column_key
from chestlab.tasks.decision import Aim

LEAST_TO_ADAPT, ENOUGH_TO_ADAPT = 5, 25  # subjects of each class
UNUSUAL_SHARE = 0.2  # of the recordings, outside the range that holds 99% of the training data's
_LEVEL_TOLERANCE_DB = 3
_TRAINING_DATA_UNKNOWN = Note(
    "training_data_unknown",
    "This model keeps no digests of the audio that it was first trained on, so make sure that none of it is "
    "in this data.",
)


def study_for(
    screener: Screener, dataset: Dataset, scheme: object, cache: Cache, *, seed: int, overlap: str | None
) -> Study:
    """The dataset, asked the model's question. Its splits serve the shortcut baseline, and adapting."""
    if overlap is not None:
        require_choice("evaluation.overlap", overlap, (*OVERLAPS, DISTINCT))
    dataset = asking(dataset, screener.task, unit=screener.card.unit)
    cohort = assemble(dataset, cache)
    if tuple(map(column_key, cohort.task.names)) == tuple(map(column_key, reversed(screener.task.names))):
        raise InputError(
            f"The model's positive class is '{screener.task.names[1]}'. Set dataset.positive to it."
        )
    columns = set(map(column_key, cohort.values))
    dataset.covariates = list(
        dict.fromkeys([*(c for c in screener.covariates if column_key(c) in columns), *dataset.covariates])
    )
    cohort, notes = _without_training_data(cohort, screener.seen, overlap)
    if not screener.seen.is_whole:
        notes.append(_TRAINING_DATA_UNKNOWN)
    if absent := [name for name in screener.covariates if name not in dataset.covariates]:
        notes.append(
            Note(
                "covariates_missing",
                f"The data has no {', '.join(absent)}, so the training data's average stands in.",
            )
        )
    notes.append(_how_audio_differs(cohort, screener.card))
    return Study.of(replace(cohort, notes=[*cohort.notes, *notes]), lenient(scheme), seed)


def evaluate_screener(study: Study, screener: Screener, name: str, config: Config) -> Result:
    segments = _segments(study, screener, config)
    tested = run_design(study.design, partial(_as_it_is, screener), segments)
    return replace(describe(study, tested, segments, name, config, cross_validated=False), screener=screener)


def adapt_screener(study: Study, screener: Screener, aim: Aim, name: str, config: Config) -> Result:
    """Figures after adapting are cross-validated, and those before it are the metrics ``before_``."""
    rarest, subjects = rarest_class(study.cohort)
    if subjects < LEAST_TO_ADAPT:
        raise InputError(
            f"There are too few cases to adapt on: the class '{rarest}' has {counted(subjects, 'subject')}. "
            f"It takes {LEAST_TO_ADAPT}, and about {ENOUGH_TO_ADAPT} for a steady threshold. Add subjects, "
            "or test the model as it is with `chestlab evaluate`."
        )
    before, segments = evaluate_screener(study, screener, name, config), _segments(study, screener, config)
    tested: OutOfFold = run_design(study.design, partial(_recalibrated, screener, aim), segments)
    after = describe(study, tested, segments, f"{name}, adapted", config, cross_validated=False)
    unadapted = {
        f"before_{metric}": before.estimate(metric) for metric in HEADLINE if metric in before.metrics
    }
    few = Note(
        "few_cases_to_adapt",
        f"The class '{rarest}' has {subjects} subjects: too few for a steady threshold, which takes about "
        f"{ENOUGH_TO_ADAPT}.",
    )
    after = replace(
        after,
        metrics=after.metrics | flat(unadapted),
        notes=[*after.notes, *[few] * (subjects < ENOUGH_TO_ADAPT)],
    )

    fitted_on = (
        f"The model is {name}, as trained on {screener.card.dataset}. Only its calibration and decision "
        f"rule were fitted again, on {counted(len(study.design.train), 'case')} of {after.study.dataset}."
    )
    local, original = card_of(after, study.design, fitted_on), screener.card
    card = replace(local, simulated=local.simulated or original.simulated, classes=screener.task.names)
    seen = screener.seen.and_then(seen_in(study.design))
    return replace(after, screener=replace(tested.fit.screener, card=card, seen=seen), fitted=True)


def _segments(study: Study, screener: Screener, config: Config) -> Segments:
    segments = study.segments(screener.extractor, screener.kind)
    table = segments.covariates.reindex(columns=screener.covariates, fill_value="")
    segments = replace(segments, covariates=table)
    probes = Scoring(**config["metrics"]).robustness
    return with_probes(segments, study.design, screener.extractor, screener.kind) if probes else segments


def _as_it_is(screener: Screener, segments: Segments, cases: np.ndarray, repeat: int) -> Fit:
    return Fit(screener)


def _recalibrated(screener: Screener, aim: Aim, segments: Segments, cases: np.ndarray, repeat: int) -> Fit:
    return recalibrate(screener, aim, segments, cases)


def _without_training_data(cohort: Cohort, seen: Seen, overlap: str | None) -> tuple[Cohort, list[Note]]:
    if not seen.sounds:
        return cohort, []
    sounds, ids = set(seen.sounds), set(seen.subjects)
    heard = {case.subject for case in cohort.cases if any(sound_key(r) in sounds for r in case.recordings)}
    named = {
        case.subject for case in cohort.cases if any(subject_key(r) in ids for r in case.recordings)
    } - heard
    if overlap in ("refuse", "allow"):
        return cohort, overlap_notes(sorted(heard | named), overlap, dropped="test")
    leaving = np.isin(cohort.subjects, list(heard | named if overlap == "drop" else heard))
    rest = cohort.without(leaving, "in_training_data", "the model was trained on this subject")
    found = Note(
        "trained_on_test",
        f"The model was trained on recordings of {counted(len(heard), 'subject')} of this data, "
        "who are left out of the figures.",
    )
    if heard and len(np.unique(rest.targets)) < 2:
        message = (
            f"The model was trained on recordings of {len(heard)} subjects here, and the rest are too few "
            "to test on."
        )
        return cohort, [Note(found.kind, message), *overlap_notes(sorted(heard), "allow")]
    notes = [found] if heard else []
    if overlap is not None:
        notes += overlap_notes(sorted(named), overlap, dropped="test")
    elif named and not cohort.dataset.simulated:
        # Clinics everywhere number their patients from 1, so this alone does not withhold the verdict.
        notes.append(Note("subject_ids_seen", *overlap_notes(sorted(named), None)))
    return rest, notes


def _how_audio_differs(cohort: Cohort, card: Card) -> Note:
    recordings = list(recordings_of(cohort.cases))
    durations, bandwidths, levels = audio_measures(recordings).reshape(-1, 3).T
    differences = []
    for name, values, usual, factor, step, unit in (
        ("length", durations, card.duration_range, TOLERANCE, 0, "{:.1f} s"),
        ("bandwidth", bandwidths, card.bandwidth_range, TOLERANCE, 0, "{:.0f} Hz"),
        ("level", levels, card.level_range, 1, _LEVEL_TOLERANCE_DB, "{:.0f} dB"),
    ):
        if usual and len(values):
            low, high = usual[0] / factor - step, usual[1] * factor + step
            if (share := np.mean((values < low) | (values > high))) >= UNUSUAL_SHARE:
                differences.append(
                    f"{share:.0%} of recordings lie outside its {name} of {unit.format(usual[0])} to "
                    f"{unit.format(usual[1])} (their median is {unit.format(np.median(values))})"
                )
    if card.sample_rates and (rates := {r.properties.rate for r in recordings} - {0, *card.sample_rates}):
        new, old = (", ".join(map(str, sorted(own))) for own in (rates, card.sample_rates))
        differences.append(f"it had the sample rate {old} Hz, and not {new}")
    if not differences:
        return Note(CAVEAT, "The audio is like the training data's in all that the model's card records.")
    return Note("audio_differs", f"The audio is unlike the training data's: {'; '.join(differences)}.")
