"""A sweep's finished runs, ranked among those that can be compared."""

import tempfile
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from chestlab.errors import InputError
from chestlab.evaluation.comparison import Comparison
from chestlab.evaluation.result import Result
from chestlab.experiment.artifacts import read_result
from chestlab.metrics.statistic import objective
from chestlab.tracking import tags
from chestlab.tracking.runs import Run


@dataclass(frozen=True)
class Standing:
    """Runs on the same cases and folds, the best first; and that one's run on a sealed test."""

    runs: list[Run]
    pruned: int
    test: Run | None

    @property
    def winner(self) -> Run:
        return self.test or self.runs[0]

    @property
    def awaits_test(self) -> bool:
        return tags.VALIDATION in self.runs[0].tags and self.test is None

    @cached_property
    def results(self) -> list[Result]:
        return list(map(result_of, self.runs))

    @cached_property
    def comparison(self) -> Comparison:
        return Comparison(self.results, self.pruned, result_of(self.test) if self.test else None)


def result_of(run: Run) -> Result:
    with tempfile.TemporaryDirectory() as temporary:
        return read_result(run, Path(temporary))


def standings_of(sweep: Run) -> list[Standing]:
    """Sound ones come first. Ties go by name, so the winner does not depend on which job ended first."""
    groups, tests = defaultdict(list), {}
    attempts = sorted(latest_attempts(sweep), key=lambda run: run.name)
    for run in (run for run in attempts if run.status == "FINISHED"):
        if tags.TEST_OF in run.tags:
            tests[run.tags[tags.TEST_OF]] = run
        else:
            groups[_study(run)].append(run)
    pruned = [_study(run) for run in attempts if tags.PRUNED in run.tags]
    ranked = {study: sorted(runs, key=_objective, reverse=True) for study, runs in groups.items()}
    standings = [Standing(runs, pruned.count(study), tests.get(runs[0].id)) for study, runs in ranked.items()]
    return sorted(standings, key=lambda standing: tags.LEAKY in standing.winner.tags)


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


def refuse_if_only_bad_input(sweep: Run) -> None:
    """Where every job was skipped or refused its input, the fault is the command's."""
    failed = [run for run in latest_attempts(sweep) if run.status != "KILLED"]
    if all(run.tags.get(tags.BAD_INPUT) == "true" for run in failed):
        skipped = [f"{why}. Change one of them." for why in skipped_of(sweep)]
        raise InputError(
            "\n".join(["No run finished.", *dict.fromkeys(failures_of(sweep).values()), *skipped])
        )


def _study(run: Run) -> tuple[str | None, ...]:
    marks = (run.tags.get(tag) for tag in (tags.DATA, tags.FOLDS, tags.VALIDATION, tags.LEAKY))
    return run.params["dataset"], run.params["metrics.select"], *marks


def _objective(run: Run) -> float:
    select = run.params["metrics.select"]
    return objective(select, run.metrics[select])
