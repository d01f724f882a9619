"""How far a sweep has come, and how long the rest will take."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, field

import joblib

from chestlab.experiment.config import Plan

_TRIALS = "hydra.sweeper.n_trials="


@dataclass
class Pace:
    """
    Parameters
    ----------
    total
        The number of jobs, if it is known.
    in_turn
        Whether a job starts when an earlier one ends. In a cluster's queue, the past says nothing.
    workers
        How many jobs run at once.
    passed_over
        The jobs that took no time, since they were skipped or had finished before.
    """

    total: int | None = None
    in_turn: bool = False
    workers: int = 1
    started: float = field(default_factory=time.time)
    passed_over: int = 0

    @classmethod
    def of(cls, planned: Plan, extra: Sequence[str] = ()) -> "Pace":
        """``extra`` are the launch's further overrides, in which a search has the trials that remain."""
        trials = [int(override.removeprefix(_TRIALS)) for override in extra if override.startswith(_TRIALS)]
        workers = (
            joblib.effective_n_jobs(planned.hydra["launcher"]["n_jobs"]) if planned.shares_machine else 1
        )
        return cls(
            trials[0] if trials else planned.jobs, planned.runs_here or planned.shares_machine, workers
        )

    def pass_over(self) -> None:
        self.passed_over += 1

    def place(self, number: int) -> str:
        """``number`` counts from 0."""
        return f"run {number + 1} of {self.total}" if self.total else f"run {number + 1}"

    def time_left(self, number: int) -> str:
        """As job ``number`` starts, at the mean pace so far; nothing until a job has been timed."""
        ended = number - self.workers + 1
        if not (self.total and self.in_turn) or (timed := ended - self.passed_over) < 1:
            return ""
        return f" (about {_duration((time.time() - self.started) / timed * (self.total - ended))} left)"


def _duration(seconds: float) -> str:
    if seconds < 100:
        return f"{max(1, seconds):.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"
