"""The warnings that a result's own predictions call for."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from chestlab.notes import Note, counted, examples, listed

if TYPE_CHECKING:
    from chestlab.evaluation.result import Result

FEW_PAIRS = "few_matched_pairs"
ENOUGH_PAIRS = 10  # independent ones
FEW_SUBJECTS = 10
ENOUGH_CASES, UNEVEN = 30, 0.25  # a gap this wide between strata this large is seldom chance
STRONG_SHORTCUT = 0.6


def cautions(result: Result, tried: int) -> Iterator[Note]:
    yield from _few_pairs(result)
    if tried > 1 and not result.study.cross_validated:
        yield Note(
            "chosen_on_test",
            f"The winner was chosen among {tried} on the test data itself, so its plain figures there are "
            "too high. Set evaluation.sealed=true to choose inside the training data.",
        )
    yield from _unscored(result)
    yield from _thin_classes(result)
    yield from _decisions(result)
    yield from _uneven_strata(result)
    yield from _groups(result)
    if (
        baseline := result.estimate("shortcut_matched_auroc")
    ).low > STRONG_SHORTCUT and not result.study.covariates:
        yield Note(
            "strong_shortcut",
            f"How the cases were recorded predicts the label by itself, with AUROC {baseline}. "
            "`chestlab audit` names the property; add it to dataset.confounders.",
        )


def _few_pairs(result: Result) -> Iterator[Note]:
    for name, contrast in result.task.contrasts(result.predictions).items():
        matched, pooled = (contrast.auroc(matched=flag).size for flag in (True, False))
        if matched < min(ENOUGH_PAIRS, pooled / 2):
            yield Note(
                FEW_PAIRS,
                f"The matched AUROC of '{name}' rests on {counted(contrast.matched_pairs(), 'pair')} of "
                f"subjects, as few agree on {listed(result.study.confounders)}. Record both classes "
                "under the same conditions, or match on fewer confounders.",
            )


def _unscored(result: Result) -> Iterator[Note]:
    confusion = result.task.confusion(result.cases)
    missed, totals = confusion.iloc[:, -1], confusion.sum(axis=1)
    if missed.any():
        by_class = ", ".join(f"{missed[name]} of {total} {name}" for name, total in totals.items())
        yield Note(
            "unscored",
            f"It could not score {result.metrics['n_unscored']:.0f} case(s) ({by_class}). They count as "
            "errors, and earn nothing in the AUROC.",
        )


def _thin_classes(result: Result) -> Iterator[Note]:
    for name, contrast in result.task.contrasts(result.predictions).items():
        subjects = int(min(contrast.sensitivity.size, contrast.specificity.size))
        if not subjects:
            yield Note(
                "class_not_tested", f"No test case sets '{name}' against the rest, so the means leave it out."
            )
        elif subjects < FEW_SUBJECTS:
            message = (
                f"'{name}' is set against the rest by only {counted(subjects, 'test subject')}, so its "
                "figures are uncertain."
            )
            yield Note("few_subjects", message)


def _decisions(result: Result) -> Iterator[Note]:
    rows = result.predictions
    if len(decided := rows.predicted.dropna().unique()) == 1:
        yield Note("one_decision", f"It calls every case '{result.task.label_name(int(decided[0]))}'.")
    if (target := result.config.get("threshold", {}).get("sensitivity")) is not None:
        ill = rows[rows.label > 0]
        reached = (ill.predicted > 0).mean()
        if (
            reached < target - 2 * np.sqrt(target * (1 - target) / ill.subject.nunique())
            or (ill.status == "ok").mean() < target
        ):
            yield Note(
                "target_missed",
                f"The threshold aims at a sensitivity of {target}, and reaches {reached:.2f}. "
                f"{(ill.status != 'ok').mean():.0%} of the ill get no score, which no threshold can mend.",
            )


def _uneven_strata(result: Result) -> Iterator[Note]:
    """One threshold can look good overall and miss nearly everyone who was recorded another way."""
    rows = result.predictions
    for ill, name in ((True, "sensitivity"), (False, "specificity")):
        own = rows[(rows.label > 0) == ill]
        right = pd.Series(own.predicted > 0 if ill else own.predicted == 0)
        by_stratum = right.groupby(own.stratum).agg(["mean", "size"])
        rates = by_stratum["mean"][by_stratum["size"] >= ENOUGH_CASES].sort_values()
        rates.index = [" / ".join(filter(None, stratum.split(" / "))) for stratum in rates.index]
        if len(rates) > 1 and rates.iloc[-1] - rates.iloc[0] >= UNEVEN:
            yield Note(
                "uneven_strata",
                f"Its {name} is uneven: {rates.iloc[0]:.2f} for {rates.index[0]}, "
                f"and {rates.iloc[-1]:.2f} for {rates.index[-1]}.",
            )


def _groups(result: Result) -> Iterator[Note]:
    groups = list(result.predictions.group.unique()) if "group" in result.predictions else []
    if lopsided := [name for name in groups if f"auroc/{name}" not in result.metrics]:
        message = (
            f"The group(s) {examples(lopsided, 10)} hold one class, so have no AUROC and are not in its mean."
        )
        yield Note("group_of_one_class", message)
    if weak := [name for name in groups if result.estimate(f"auroc/{name}").low <= 0.5]:
        yield Note("group_at_chance", f"It is not shown to beat chance in the group(s) {examples(weak, 10)}.")
