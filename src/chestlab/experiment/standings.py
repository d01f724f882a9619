"""A sweep's finished runs, ranked among those that can be compared."""

import tempfile
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import yaml

from chestlab.evaluation.comparison import Estimate, bias_corrected, lead_over_shortcut
from chestlab.evaluation.evaluate import Scoring, permutation_p
from chestlab.evaluation.metrics import merit
from chestlab.evaluation.result import Result
from chestlab.experiment import artifacts
from chestlab.experiment.assembly import scoring_of
from chestlab.experiment.config import Config
from chestlab.reporting.summary import Entrant, Summary
from chestlab.screener.storage import load_card
from chestlab.tracking import tags
from chestlab.tracking.runs import Run


@dataclass(frozen=True)
class Contest:
    """Runs on the same cases and folds, the best first."""

    runs: list[Run]

    @property
    def winner(self) -> Run:
        return self.runs[0]

    @property
    def leaky(self) -> bool:
        return tags.LEAKY in self.winner.tags

    @cached_property
    def summary(self) -> Summary:
        with tempfile.TemporaryDirectory() as temporary:
            results = [Result.load(run.download(artifacts.RESULT, Path(temporary))) for run in self.runs]
            config: Config = yaml.safe_load(
                self.winner.download(artifacts.CONFIG, Path(temporary)).read_bytes()
            )
            card = load_card(self.winner.download(artifacts.CARD, Path(temporary)))
        scoring = scoring_of(config)
        return Summary(
            entrants=[
                Entrant(run.name, run.params, result) for run, result in zip(self.runs, results, strict=True)
            ],
            card=card,
            config=config,
            leaky=self.leaky,
            corrected={} if self.leaky else _corrected(results, scoring, config["seed"]),
            lead=None
            if self.leaky
            else lead_over_shortcut(results[0].predictions, draws=scoring.bootstrap, seed=config["seed"]),
            permutation_p=_permutation_p(results, scoring.select),
        )


def latest_attempts(sweep: Run) -> list[Run]:
    """Each job once: its finished run, or else its last try."""
    attempts: dict[str, Run] = {}
    for run in sweep.children():
        earlier = attempts.get(run.name)
        if not (earlier and earlier.status == "FINISHED" and run.status != "FINISHED"):
            attempts[run.name] = run
    return list(attempts.values())


def failures_of(sweep: Run) -> dict[str, str]:
    """The error of each job that failed, or that died without a word."""
    failed = [run for run in latest_attempts(sweep) if run.status in ("FAILED", "RUNNING")]
    return {run.name: run.tags.get(tags.ERROR, "its process died") for run in failed}


def skipped_of(sweep: Run) -> list[str]:
    return sorted(reason for tag, reason in sweep.tags.items() if tag.startswith(tags.SKIPPED))


def contests_of(sweep: Run) -> list[Contest]:
    """Sound contests come first. Ties go by name, so the winner does not depend on which job ended first."""
    groups = defaultdict(list)
    for run in sorted(latest_attempts(sweep), key=lambda run: run.name):
        if run.status == "FINISHED":
            rules = (
                run.params["dataset"],
                run.params["metrics.select"],
                run.tags[tags.DATA],
                run.tags[tags.FOLDS],
            )
            groups[tags.LEAKY in run.tags, *rules].append(run)
    return [
        Contest(sorted(groups[key], key=_merit, reverse=True))
        for key in sorted(groups, key=lambda key: key[0])
    ]


def _merit(run: Run) -> float:
    select = run.params["metrics.select"]
    return float(merit(select, run.metrics[select]))


def _corrected(results: list[Result], scoring: Scoring, seed: int) -> dict[str, Estimate]:
    names = dict.fromkeys([scoring.select, "auroc", "matched_auroc"])
    if len(results) == 1:  # nothing was chosen, so there is no bias
        return {name: Estimate.of(results[0].metrics, name) for name in names}
    functions = {name: scoring.functions[name] for name in names}
    runs = [result.predictions for result in results]
    return bias_corrected(runs, functions, select=scoring.select, draws=scoring.bootstrap, seed=seed)


def _permutation_p(results: list[Result], select: str) -> float | None:
    nulls = [result.null for result in results if len(result.null) == len(results[0].null)]
    return permutation_p(select, results[0].metrics[select], nulls) if results[0].null else None
