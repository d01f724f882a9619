"""The recipe of chestlab:murmur: the networks of one cross-validation, used together.

So every recording is trained on, and yet each has a margin from a network that never saw its subject.
Those margins give the calibration, the threshold and the card's figures, with no further training.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, replace
from functools import partial

import numpy as np
import pandas as pd
from sklearn.base import clone
from sklearn.metrics import roc_auc_score

from chestlab.datasets import Dataset
from chestlab.evaluation.cards import card_of, seen_in
from chestlab.evaluation.cases import Case
from chestlab.evaluation.cross_validation import OutOfFold, predict_cases, prediction_table
from chestlab.evaluation.evaluate import describe, segments_for
from chestlab.evaluation.measuring import Scoring
from chestlab.evaluation.schemes.by_subject import GroupedKFold
from chestlab.evaluation.study import Study
from chestlab.models.cycle_net import CycleNet
from chestlab.notes import CAVEAT, Note
from chestlab.parallel import run_parallel
from chestlab.representations import HeartMel
from chestlab.screener.cache import Cache
from chestlab.screener.classifier import Classifier
from chestlab.screener.fitting import Fit
from chestlab.screener.folds import Split
from chestlab.screener.head import Head
from chestlab.screener.pipeline import Pipeline
from chestlab.screener.screener import Screener
from chestlab.screener.segments import Segments
from chestlab.screener.training_set import TrainingSet
from chestlab.segmenters import Heartbeat

MODEL = CycleNet(channels=40, simulated_murmurs=0.2)
MEMBERS = 8
SENSITIVITY = 0.82  # at 0.85 it flags over a fifth of the healthy adults
# The shares of the batches, without and with a murmur. By its size alone, set e would swamp the rest.
_SHARES = {"circor": (0.32, 0.26), "a": (0.12, 0.12), "b": (0.06, 0.005), "e": (0.06, 0.0)}
_SMALL_SET = (0.025, 0.025)
_FITTED_ON = (
    "Each of its {} networks was fitted without one fold of the subjects. The figures are on {} only, each "
    "network's on its own fold, and the calibration and threshold were fitted on those same margins."
)


def build_screener(dataset: Dataset, *, reference: str, epochs: int) -> tuple[Screener, pd.DataFrame]:
    """The screener and its figures by source. The source ``reference`` sets the threshold and the card."""
    model = clone(MODEL).set_params(epochs=epochs)
    pipeline = Pipeline(
        segmenter=Heartbeat(), representation=HeartMel(), model=model, sensitivity=SENSITIVITY
    )
    study = Study.prepare(dataset, GroupedKFold(folds=MEMBERS), Cache.of_workspace())
    design, segments = study.design, segments_for(study, pipeline)
    sources = np.array([_source(case) for case in study.cohort.cases])
    work = [(seed, split.train) for seed, split in enumerate(design.splits)]
    train = partial(_member, pipeline, segments, sources)
    members = list(run_parallel(train, work, title="Training", slow=True))

    splits = [Split(split.train, split.test[sources[split.test] == reference]) for split in design.splits]
    screener = _joined(pipeline, segments, members, splits)
    alone = [replace(screener, heads=[replace(screener.heads[0], classifier=member)]) for member in members]
    by_fold = [predict_cases(own, segments, split) for own, split in zip(alone, design.splits, strict=True)]
    predictions = prediction_table(design, by_fold)
    figures = predictions.groupby(sources[predictions.index]).apply(_figures)

    study = replace(study, design=replace(design, splits=splits))
    tested = prediction_table(study.design, [fold[sources[fold.index] == reference] for fold in by_fold])
    config = {"metrics": asdict(Scoring())}
    result = describe(
        study, OutOfFold(tested, Fit(screener)), segments, "chestlab:murmur", config, cross_validated=True
    )
    # The notes on the training data stay in the card. Beside each score, how far it travels matters more.
    notes = [*(Note(CAVEAT, note) for note in result.notes), _elsewhere(figures.drop(reference))]
    card = card_of(replace(result, notes=notes), design, _FITTED_ON.format(MEMBERS, reference))
    return replace(screener, card=card, seen=seen_in(design)), figures


def _joined(
    pipeline: Pipeline, segments: Segments, members: Sequence[Classifier], splits: Sequence[Split]
) -> Screener:
    margins = [
        segments.margins(member, split.test, pipeline.pooling)
        for member, split in zip(members, splits, strict=True)
    ]
    cases = np.concatenate([segments.scored(split.test) for split in splits])
    head = Head.calibrated(
        replace(members[0], model=members[0].model.joined([member.model for member in members])),
        None,
        [np.concatenate(margins)],
        segments.targets[cases, 0],
        question=segments.task.questions[0],
        aim=pipeline.aim,
        scored_share=1.0,
    )
    return Screener(pipeline.extractor, pipeline.kind, pipeline.pooling, segments.task, [head])


def _figures(cases: pd.DataFrame) -> pd.Series:
    """A case that the gate refused is counted, and is in no other figure."""
    scored = cases[cases.status == "ok"]
    return pd.Series(
        {
            "cases": len(cases),
            "with_murmur": cases.label.sum(),
            "refused": len(cases) - len(scored),
            "auroc": roc_auc_score(scored.label, scored.score) if scored.label.nunique() > 1 else np.nan,
            "sensitivity": scored.predicted[scored.label == 1].mean(),
            "specificity": 1 - scored.predicted[scored.label == 0].mean(),
        }
    )


def _elsewhere(figures: pd.DataFrame) -> Note:
    lowest = figures.min()
    return Note(
        "lower_elsewhere",
        f"On recordings from other stethoscopes, AUROC was as low as {lowest.auroc:.2f}, sensitivity as "
        f"{lowest.sensitivity:.2f} and specificity as {lowest.specificity:.2f}.",
    )


def _source(case: Case) -> str:
    known = case.recordings[0].recording.metadata
    return known.get("set") or known["corpus"]


def _member(
    pipeline: Pipeline, segments: Segments, sources: np.ndarray, work: tuple[int, np.ndarray]
) -> Classifier:
    seed, cases = work
    training = TrainingSet(replace(pipeline, seed=seed), segments, cases)
    examples = training.examples
    groups = list(zip(sources[segments.cases[examples.origins]], examples.labels, strict=True))
    sizes = Counter(groups)
    weights = [_SHARES.get(source, _SMALL_SET)[label] / sizes[source, label] for source, label in groups]
    return training.fit(pipeline.model, replace(examples, weights=np.array(weights)), None)
