"""A verdict's figures as sentences."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from chestlab.evaluation import shortcut
from chestlab.metrics.bootstrap import Estimate
from chestlab.notes import listed

if TYPE_CHECKING:
    from chestlab.evaluation.result import Result

# A baseline that is refitted in each fold loses about this much to the very value that it learns.
LEAST_LEAD = 0.01
# By the prefix of their scores' columns.
BASELINES = {"shortcut_": "", "covariates_": " from the covariates alone"}


def _among(result: Result) -> str:
    confounders = listed(result.study.confounders)
    return f" among cases with the same {confounders}" if confounders else ""


def headline(result: Result, figures: Mapping[str, Estimate]) -> str:
    value, low, high = figures["matched_auroc"]
    contrasts = list(result.task.one_against_rest(result.predictions))
    pair = (
        f"one '{contrasts[0]}' case and one other"
        if len(contrasts) == 1
        else "one case with a class or finding and one without"
    )
    return (
        f"Given {pair}{_among(result)}, it puts them in the right order {value:.0%} of the time "
        f"({low:.0%} to {high:.0%}); a coin would in 50%."
    )


def figure_sentences(result: Result, figures: Mapping[str, Estimate], tried: int) -> list[str]:
    aurocs = f"AUROC {figures['auroc']}" + f", and {figures['matched_auroc']}{_among(result)}" * bool(
        _among(result)
    )
    mean = "mean " * (len(result.task.one_against_rest(result.predictions)) > 1)
    sentences = [
        f"The best of {tried} pipelines is {result.name}. Corrected for that choice, it has {mean}{aurocs}."
        if tried > 1
        else f"{result.name} has {mean}{aurocs}.",
        f"At its threshold, {mean}sensitivity is {figures['sensitivity']} and specificity "
        f"{figures['specificity']}.",
    ]
    if "mean_group_auroc" in result.metrics:
        sentences.append(
            f"In a group that it was not trained on, AUROC is {figures['mean_group_auroc']} on average, and "
            f"{figures['worst_group_auroc']} at worst."
        )
    return sentences


def shortcut_sentence(
    result: Result, leads: Mapping[str, Estimate], tried: int, *, beats: bool, above_chance: bool
) -> str:
    """With the figures of the baseline that came nearest, and of chance where that is what it fell at."""
    known = ", ".join([*dict.fromkeys([*result.study.confounders, *result.study.covariates]), shortcut.KNOWS])
    source = min(leads, key=lambda source: leads[source].low)
    held = f" by an interval that allows for the choice among {tried} pipelines" * (tried > 1)
    theirs = result.metrics[f"{source}matched_auroc"]
    sentences = [
        f"It {'beats' if beats else 'does not clearly beat'} the shortcut baseline, which knows only "
        f"{known}: AUROC{_among(result)} is {result.metrics['matched_auroc']:.3f} against "
        f"{theirs:.3f}{BASELINES[source]}, a lead of {leads[source]}{held}."
    ]
    if leads[source].low > 0 and not above_chance:
        sentences.append("But it is not clearly above 0.5, which is chance.")
    elif leads[source].low > 0 and not beats:
        sentences.append(f"To count, the lead must clearly pass {LEAST_LEAD}.")
    elif beats and theirs < 0.5:
        sentences.append("The baseline is under 0.5, which swells that lead, and it beats chance too.")
    return " ".join(sentences)


def covariates_sentence(result: Result, added: Estimate) -> str:
    metrics = result.metrics
    return (
        f"The sound {'adds' if added.low > 0 else 'is not shown to add anything'} to "
        f"{', '.join(result.study.covariates)}: AUROC is {metrics['covariates_auroc']:.3f} from the "
        f"covariates alone, {metrics['audio_auroc']:.3f} from the sound alone and {metrics['auroc']:.3f} "
        f"from both, a gain of {added}."
    )
