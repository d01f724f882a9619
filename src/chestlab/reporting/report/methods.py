"""A paper's methods paragraph, from the settings that a run recorded."""

from collections.abc import Mapping
from typing import Any

from chestlab.audio.devices import PROBES
from chestlab.components import TARGET, flatten
from chestlab.evaluation import shortcut
from chestlab.evaluation.comparison import Comparison
from chestlab.evaluation.result import Result
from chestlab.evaluation.schemes.overlap import SHARED_IDS
from chestlab.groups import PIPELINE_GROUPS
from chestlab.notes import counted, listed
from chestlab.reporting.report.accuracy import is_corrected
from chestlab.reporting.report.flow import left_out, tests_segments
from chestlab.reporting.report.table import in_words
from chestlab.tasks.decision import Aim


def methods(comparison: Comparison, version: str) -> list[str]:
    """Its sentences."""
    result = comparison.winner
    return [
        _data(result, version),
        *_screener(result),
        *_design(result),
        *_choice(comparison),
        *_analysis(result),
    ]


def _data(result: Result, version: str) -> str:
    tested = result.participants["tested"] if result.participants else None
    cases, subjects = (
        (tested["cases"], tested["subjects"])
        if tested
        else (len(result.cases), result.cases.subject.nunique())
    )
    classes = "" if tests_segments(result) else f": {result.task.class_counts(result.cases)}"
    return (
        f"We used chestlab {version} to {result.task.goal} in the dataset {result.study.title}. After "
        f"excluding {counted(left_out(result), 'recording')}, we tested "
        f"{counted(cases, 'case')} of {counted(subjects, 'subject')}{classes}."
    )


def _screener(result: Result) -> list[str]:
    config = result.config
    if "before_auroc" in result.metrics:
        return [
            f"We kept a trained model ({result.name}), and fitted only its calibration and its decision "
            f"rule again, for {Aim(**config['threshold'])}."
        ]
    if "model" not in config:
        what = "A trained model" if "n_segments" in result.metrics else "A table of scores made elsewhere"
        return [f"{what} ({result.name}) was tested as it was."]
    parts = [
        f"the {group} {_option(config[group])}"
        for group in PIPELINE_GROUPS
        if config[group]["name"] != "none"
    ]
    folds = config["calibration"]["folds"]
    inner = f"{folds} inner folds by subject" if folds > 1 else "a held-out fifth of the training subjects"
    covariates = f", with the covariates {', '.join(result.study.covariates)}" * bool(result.study.covariates)
    pooled = (
        "half its own and half the mean of the cases that share its recording"
        if config["pooling"] == "context"
        else f"the {config['pooling']} over its recordings"
    )
    return [
        f"The pipeline had {', '.join(parts[:-1])} and {parts[-1]}.",
        f"A case's score was {pooled}, calibrated by a logistic function"
        f"{covariates}. The calibration, and a decision rule for {Aim(**config['threshold'])}, were fitted "
        f"on {inner}.",
    ]


def _design(result: Result) -> list[str]:
    rows, scheme = result.predictions, _option(result.config["evaluation"])
    splits = rows.fold.nunique() // max(1, len(result.by_repeat))
    if result.leaky:
        return [f"The design, {scheme}, let training data into the test, so its figures are inflated."]
    if "model" not in result.config:
        return [f"Whatever was fitted here, such as the baseline, followed the design {scheme}."]
    if "group" in rows:
        how = f"left out each of {rows.group.nunique()} groups in turn"
    elif result.study.cross_validated:
        how = f"had {splits} splits of the subjects"
    else:
        how = "tested on a part that was kept out of training"
    seeds = f", with {len(result.by_repeat)} seeds from" if result.by_repeat else ", with the seed"
    apart = "Some subject ids were" if result.verdict.warns_of(SHARED_IDS) else "No subject was"
    return [
        f"The design, {scheme}, {how}{seeds} {result.config['seed']}.",
        f"{apart} on both sides of a split. All that was fitted was fitted on the training side.",
    ]


def _choice(comparison: Comparison) -> list[str]:
    if (count := len(comparison.results) + comparison.pruned) == 1:
        return []
    chosen = (
        f"It was chosen among {count} configurations for its {in_words(comparison.winner.scoring.select)}"
    )
    if comparison.test:
        return [
            f"{chosen} in cross-validation inside the training part, and it alone was scored on the test "
            "part."
        ]
    corrected = ", and its figures were corrected for that choice by a bootstrap (Tsamardinos et al. 2018)"
    return [f"{chosen}{corrected * is_corrected(comparison)}."]


def _analysis(result: Result) -> list[str]:
    study, scoring = result.study, result.scoring
    known = ", ".join([*dict.fromkeys([*study.confounders, *study.covariates]), shortcut.KNOWS])
    if result.participants is None:
        return [
            "This run is from an older format, so see that release's manual for its baseline and intervals."
        ]
    sentences = [f"We compared it with a baseline that was given only the {known}."]
    if study.confounders:
        sentences.append(
            f"The matched AUROC counts only pairs of cases that agree on {' and '.join(study.confounders)}."
        )
    if scoring.permutations and result.null:
        sentences.append(f"A p-value came from {scoring.permutations} shufflings of the labels.")
    if scoring.robustness:
        sentences.append(f"Each held-out recording was also scored after a simulated {listed(list(PROBES))}.")
    if result.importance:
        sentences.append(
            "A group of features' importance was the rise in the Brier score of held-out cases that were "
            "given another case's values."
        )
    return [
        *sentences,
        f"The 95% intervals are exact binomial ones at the effective sample size (Korn and Graubard 1998) of "
        f"{scoring.bootstrap} bootstrap draws of the "
        f"subjects{', widened for cross-validation' * study.cross_validated}. Those of differences and "
        "ratios were recovered from their parts' (Zou and Donner 2008), and those of the calibration slope "
        "and intercept allow for clustering by subject.",
        "A case with no score counted as an error in sensitivity and specificity, and as no result in the "
        "predictive values.",
    ]


def _option(option: Mapping[str, Any]) -> str:
    """A run from Python has its component's own description as ``settings``."""
    if TARGET not in option:
        return " ".join(str(option.get("settings", option["name"])).split())
    settings = [
        f"{key}={value}"
        for key, value in flatten(option).items()
        if key != "name" and not key.endswith(TARGET) and value not in (None, [])
    ]
    return option["name"] + f" ({', '.join(settings)})" * bool(settings)
