"""Fitting and testing each split of a design, and the table of out-of-fold predictions."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice

import numpy as np
import pandas as pd

from chestlab.evaluation.design import Design
from chestlab.evaluation.importance import Importance, Swaps
from chestlab.models.base import WithHistory
from chestlab.parallel import run_parallel
from chestlab.progress import with_bar
from chestlab.screener.fitting import Fit, fit_screener
from chestlab.screener.folds import Split
from chestlab.screener.pipeline import Pipeline
from chestlab.screener.screener import Screener
from chestlab.screener.segments import Segments
from chestlab.selectors.base import Choosing
from chestlab.tasks import UNKNOWN
from chestlab.tasks.calibration import with_first_class

EARLY_FOLDS = 2  # a search judges a trial on this many before it pays for the rest
_LEADING = (
    "case",
    "subject",
    "fold",
    "label",
    "score",
    "status",
    "predicted",
    "predicted_at_half",
    "stratum",
    "shortcut_score",
)

Learner = Callable[[Segments, np.ndarray, int], Fit]
"""Fits a screener on some cases, for the repeat of that number."""


@dataclass(frozen=True)
class Fold:
    """What one split leaves behind. Only the one that is the saved model keeps its `Fit`."""

    predictions: pd.DataFrame
    curves: dict[str, list[float]]
    supports: list[np.ndarray]
    fit: Fit | None
    probed: dict[str, pd.DataFrame] = field(default_factory=dict)  # the predictions under each probe
    rises: pd.DataFrame = field(default_factory=pd.DataFrame)  # as `Swaps.rises` gives


@dataclass(frozen=True)
class OutOfFold:
    """If ``by_case``, ``predictions`` is indexed by each case's position in the cohort."""

    predictions: pd.DataFrame
    fit: Fit
    folds: Sequence[Fold] = ()
    by_case: bool = True
    importance: Sequence[Importance] = ()


def cross_validate(
    design: Design,
    pipeline: Pipeline,
    segments: Segments,
    early: Callable[[pd.DataFrame], None] | None = None,
) -> OutOfFold:
    """``early`` is shown the first folds' predictions, and may raise to end a poor trial."""
    swaps, slow = Swaps.of(segments, len(design.splits)), pipeline.kind != "vector"
    tested = run_design(design, learner_of(pipeline), segments, early=early, slow=slow, swaps=swaps)
    rises = [fold.rises for fold in tested.folds]
    return replace(
        tested,
        importance=swaps.importance(rises, segments, pipeline.extractor.representation) if swaps else [],
    )


def learner_of(pipeline: Pipeline) -> Learner:
    return partial(_fit_repeat, pipeline)


def run_design(
    design: Design,
    learner: Learner,
    segments: Segments,
    *,
    early: Callable[[pd.DataFrame], None] | None = None,
    slow: bool = False,
    swaps: Swaps | None = None,
) -> OutOfFold:
    """Test every split, and fit the screener that is saved, unless the first split is that very fit."""
    count, run = len(design.splits), partial(run_split, learner, segments, swaps=swaps)
    is_saved = np.array_equal(design.splits[0].train, design.train)
    work = [(split, k * design.repeats // count, is_saved and not k) for k, split in enumerate(design.splits)]
    work += [] if is_saved else [(Split(design.train, design.train[:0]), 0, True)]

    def in_turn() -> Iterator[Fold]:
        first: list[Fold] = []
        if early is not None and count > EARLY_FOLDS:
            for fold in run_parallel(run, work[:EARLY_FOLDS], slow=slow):
                first.append(fold)
                yield fold
            early(prediction_table(design, [fold.predictions for fold in first]))
        yield from run_parallel(run, work[len(first) :], slow=slow)

    # The saved model's fit shares the workers with the folds, and has a bar of its own.
    fits = in_turn()
    folds = [
        *with_bar(islice(fits, count), "Folds", count),
        *with_bar(fits, "Final model", len(work) - count),
    ]
    fit = next(fold.fit for fold in folds if fold.fit)
    return OutOfFold(
        prediction_table(design, [fold.predictions for fold in folds[:count]]), fit, folds[:count]
    )


def run_split(
    learner: Learner, segments: Segments, work: tuple[Split, int, bool], swaps: Swaps | None = None
) -> Fold:
    split, repeat, keep = work
    fit = learner(segments, split.train, repeat)
    selectors = [head.classifier.selector for head in fit.screener.heads]
    supports = [selector.get_support() for selector in selectors if isinstance(selector, Choosing)]
    predictions, *probed = (
        predict_cases(fit.screener, heard, split) if len(split.test) else pd.DataFrame()
        for heard in (segments, *segments.probed.values())
    )
    by_probe = dict(zip(segments.probed, probed, strict=True))
    rises = swaps.rises(fit.screener, segments, split) if swaps else pd.DataFrame()
    return Fold(predictions, curves_of(fit.screener), supports, fit if keep else None, by_probe, rises)


def predict_cases(screener: Screener, segments: Segments, split: Split) -> pd.DataFrame:
    """The screener's columns for the test cases."""
    task, table = segments.task, segments.covariates.iloc[split.test]
    statuses = segments.statuses[split.test]
    scored = statuses == "ok"
    probabilities, decisions, raw_decisions = defaultdict(list), [], []
    for index, (head, question) in enumerate(zip(screener.heads, task.questions, strict=True)):
        margins = np.zeros((len(split.test), len(question.classes) - 1))
        if scored.any():
            margins[scored] = segments.margins(head.classifier, split.test, screener.pooling)
        answers = head.answers(margins, table)
        # The metrics rank an unscored case as a coin toss, and this placeholder is much the same to others.
        labels = segments.targets[segments.scored(split.train), index]
        counts = np.bincount(labels[labels != UNKNOWN], minlength=len(question.classes))
        for source, own in ({"": answers.probabilities} | head.partial_probabilities(margins, table)).items():
            heard = scored | (source == "covariates_")
            probabilities[source].append(np.where(heard[:, np.newaxis], own, counts / max(1, counts.sum())))
        decisions.append(np.where(scored, answers.decisions, np.nan))
        raw_decisions.append(np.where(scored, with_first_class(margins).argmax(axis=1), np.nan))
    columns = {
        source + name: column
        for source, own in probabilities.items()
        for name, column in task.score_columns(own).items()
    }
    columns |= task.decision_columns(decisions)
    columns |= {"status": statuses, "predicted_at_half": task.decision_columns(raw_decisions)["predicted"]}
    return pd.DataFrame(columns, index=split.test)


def prediction_table(design: Design, by_split: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """A row for each test of a case, indexed by the case's position in the cohort."""
    cohort = design.cohort
    rows = pd.concat([own.assign(fold=number) for number, own in enumerate(by_split)])
    cases, fold = rows.index.to_numpy(), rows.fold.to_numpy()
    known = {
        "case": [cohort.cases[case].name for case in cases],
        "subject": cohort.subjects[cases],
        "stratum": design.strata[cases],
        **cohort.task.label_columns(cohort.targets[cases]),
    }
    if design.groups:
        known["group"] = np.array(design.groups)[fold]
    if design.repeats > 1:
        known["repeat"] = fold * design.repeats // len(design.splits)
    return in_order(rows.assign(**known))


def in_order(predictions: pd.DataFrame) -> pd.DataFrame:
    """Scripts may read the first columns by position."""
    leading = [name for name in _LEADING if name in predictions]
    return predictions[[*leading, *(name for name in predictions if name not in leading)]]


def curves_of(screener: Screener) -> dict[str, list[float]]:
    return {
        screener.task.metric_name(name, question.name): curve
        for question, head in zip(screener.task.questions, screener.heads, strict=True)
        if isinstance(head.classifier.model, WithHistory)
        for name, curve in head.classifier.model.history_.items()
    }


def _fit_repeat(pipeline: Pipeline, segments: Segments, cases: np.ndarray, repeat: int) -> Fit:
    return fit_screener(
        replace(pipeline, seed=pipeline.seed + repeat) if repeat else pipeline, segments, cases
    )
