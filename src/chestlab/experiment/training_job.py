"""A job of `chestlab train`: evaluate a config, and log it as a child run."""

import time
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from chestlab.datasets.base import Dataset
from chestlab.errors import IncompatibleError
from chestlab.evaluation.design import LEAK
from chestlab.evaluation.evaluate import evaluate_pipeline
from chestlab.evaluation.gathering import fill_cache
from chestlab.evaluation.study import Study
from chestlab.experiment import search
from chestlab.experiment.assembly import pipeline_of, scoring_of
from chestlab.experiment.config import Config
from chestlab.experiment.job import Job, essentials
from chestlab.experiment.preparation import Prepared, prepare
from chestlab.experiment.recording import open_child, record
from chestlab.experiment.standings import Standing
from chestlab.experiment.workers import extraction_workers, local_workers
from chestlab.files import digest
from chestlab.groups import PIPELINE_GROUPS
from chestlab.metrics.statistic import objective
from chestlab.progress import bars_of
from chestlab.revisions import revision
from chestlab.screener.cache import Cache
from chestlab.screener.pipeline import Pipeline
from chestlab.tracking import tags
from chestlab.tracking.names import RUN_NAME_LENGTH, storable_text
from chestlab.tracking.runs import Run
from chestlab.tracking.system_metrics import watched


class Work(NamedTuple):
    pipeline: Pipeline
    prepared: Prepared
    study: Study  # the prepared one, or the validation inside its training part
    key: str  # equal for equal work


@dataclass(frozen=True, kw_only=True)
class TrainingJob(Job):
    attempt: str  # names this go at the sweep, during which the data is read once
    cache: Cache
    dataset: Dataset | None = None  # stands in for the config's, as the DVC stages' snapshot does
    winner: str | None = None  # the run whose config this one takes to the sealed test part

    named_by = PIPELINE_GROUPS

    def run(self, name: str, config: Config) -> float:
        try:
            select, work = scoring_of(config).select, self._set_up(config)
        except IncompatibleError:
            raise
        except Exception:
            with open_child(self.sweep, name, config):
                raise
        if done := self._kept(name, work.key):
            self.pace.pass_over()
            return objective(select, done.metrics[select])
        with open_child(self.sweep, name, config) as run, local_workers(config, shared=self.shares_machine):
            run.log(tags={tags.JOB: work.key, **self._marks(work)})
            try:
                with watched(run):
                    figure, seconds = self._evaluate(run, name, config, work)
            except search.Pruned as pruned:
                print(f"pruned   {name}: {select} {pruned.value:.3f} on the first folds", flush=True)
                run.log(tags={tags.PRUNED: "true"})
                run.end("KILLED")
                return objective(select, pruned.value)
        print(f"done     {name}: {select} {figure:.3f} in {seconds:.0f} s", flush=True)
        return objective(select, figure)

    def test_winner(self, standing: Standing) -> None:
        """Fit the run that ranked first inside a training part, and score it on the sealed test."""
        best = standing.results[0]
        print(f"Taking {best.name} to the sealed test.", flush=True)
        with bars_of(name := f"{best.name} (test)"):
            replace(self, winner=standing.runs[0].id, prunes=False).contained(name, best.config)

    def has_finished(self, config: Config, overrides: list[str]) -> bool:
        name = self.name(config, overrides)
        names = {run.name for run in self.sweep.children() if run.status == "FINISHED"}
        # The name is looked at first, so that a new job's data need not be read.
        return storable_text(name, RUN_NAME_LENGTH) in names and bool(
            self._kept(name, self._set_up(config).key)
        )

    def _set_up(self, config: Config) -> Work:
        pipeline = pipeline_of(config)
        with local_workers(config, shared=self.shares_machine):
            prepared = prepare(config, self.cache, self.attempt, self.dataset)
        is_candidate = bool(self.swept) and self.winner is None
        study = prepared.study.validation if prepared.study.design.sealed and is_candidate else prepared.study
        parts = [revision(vars(pipeline)[group]) for group in PIPELINE_GROUPS]
        return Work(pipeline, prepared, study, digest(essentials(config), study.cohort.contents, parts))

    def _marks(self, work: Work) -> dict[str, str]:
        """The digests are logged at once, since a pruned trial counts among those that its study tried."""
        marks = {
            tags.DATA: work.study.cohort.digest,
            tags.FOLDS: work.study.design.digest,
            **work.prepared.dvc_tags,
        }
        if any(note.kind == LEAK for note in work.study.notes):
            marks[tags.LEAKY] = "true"
        if work.study is not work.prepared.study:
            marks[tags.VALIDATION] = work.prepared.study.cohort.digest
        return marks | ({tags.TEST_OF: self.winner} if self.winner else {})

    def _kept(self, name: str, key: str) -> Run | None:
        done = next((run for run in self.sweep.children({tags.JOB: key}) if run.status == "FINISHED"), None)
        if done:
            print(f"kept     {name}: it finished before", flush=True)
        return done

    def _evaluate(self, run: Run, name: str, config: Config, work: Work) -> tuple[float, float]:
        """The figure that ranks it, and the seconds that it took."""
        started, select = time.monotonic(), config["metrics"]["select"]
        if config["dask"]:  # otherwise the evaluation extracts on this machine
            with extraction_workers(config):
                fill_cache(work.study.cohort, work.pipeline.extractor)
        early = partial(search.judge_early, run, self.sweep, select) if self.prunes else None
        result = evaluate_pipeline(work.study, work.pipeline, name, config, early=early)
        record(run, result, audit=work.prepared.audit, metadata=work.study.cohort.values)
        run.log(metrics={"seconds": (seconds := time.monotonic() - started)})
        return result.metrics[select], seconds
