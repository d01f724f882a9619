"""One job of a sweep: evaluate a config, and log it as a child run."""

import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from chestlab.components import identity
from chestlab.datasets.base import Dataset
from chestlab.errors import DISCLAIMER, IncompatibleError
from chestlab.evaluation import leaky
from chestlab.evaluation.evaluate import add_intervals, evaluating
from chestlab.evaluation.gathering import sources_of
from chestlab.evaluation.metrics import merit
from chestlab.evaluation.result import Result
from chestlab.evaluation.shortcut import folds_digest
from chestlab.experiment import artifacts, search
from chestlab.experiment.assembly import PARTS, pipeline_of, scoring_of
from chestlab.experiment.config import Config, flatten
from chestlab.experiment.options import GROUPS
from chestlab.experiment.preparation import Prepared, prepare
from chestlab.experiment.provenance import code_tags
from chestlab.experiment.workers import extraction_workers, local_workers
from chestlab.files import digest, write_json
from chestlab.screener.cache import Cache
from chestlab.screener.pipeline import Pipeline
from chestlab.tracking import tags
from chestlab.tracking.names import RUN_NAME_LENGTH, storable_text
from chestlab.tracking.runs import Run, summarise
from chestlab.tracking.store import STORE_FAILURES

WORST = 0.0  # the merit of a job that gave no figure, which steers a search away from it

# Where and how fast a job runs does not change its result.
_INCIDENTAL = ("output", "jobs", "dask", "watch")


@dataclass(frozen=True)
class Job:
    """Runs a config and returns its merit. A job that fails is logged as such, and the sweep goes on."""

    sweep: Run
    attempt: str  # names this go at the sweep, during which the data is read once
    cache: Cache
    swept: tuple[str, ...] = ()
    prunes: bool = False
    shares_machine: bool = False
    dataset: Dataset | None = None  # stands in for the config's, as the DVC stages' snapshot does

    def __call__(self, config: Config, overrides: list[str]) -> float:
        name = self._name(config, overrides)
        return contained(self.sweep, name, partial(self._try, name, config))

    def has_finished(self, config: Config, overrides: list[str]) -> bool:
        """Whether running this config would only repeat a finished run of the sweep."""
        name = self._name(config, overrides)
        names = {run.name for run in self.sweep.children() if run.status == "FINISHED"}
        if storable_text(name, RUN_NAME_LENGTH) not in names:
            return False  # with no need to read its data
        _, _, key = self._set_up(config)
        return self._kept(name, key) is not None

    def _name(self, config: Config, overrides: list[str]) -> str:
        # Runs are told apart by name, so only a search's random draws may be rounded.
        return run_name(config, overrides, self.swept, digits=5 if self.prunes else 15)

    def _set_up(self, config: Config) -> tuple[Pipeline, Prepared, str]:
        """What the job works on, and a key that is equal for equal work."""
        pipeline = pipeline_of(config)
        with local_workers(config, shared=self.shares_machine):
            prepared = prepare(config, self.cache, self.attempt, self.dataset)
        parts = identity([pipeline.segmenter, pipeline.representation])
        return pipeline, prepared, digest(essentials(config), prepared.study.cohort.digest, parts)

    def _kept(self, name: str, key: str) -> Run | None:
        done = next((run for run in self.sweep.children({tags.JOB: key}) if run.status == "FINISHED"), None)
        if done:
            print(f"kept     {name}: it finished before", flush=True)
        return done

    def _try(self, name: str, config: Config) -> float:
        try:
            select = scoring_of(config).select
            pipeline, prepared, key = self._set_up(config)
        except IncompatibleError:
            raise
        except Exception:
            with open_child(self.sweep, name, config):
                raise
        if done := self._kept(name, key):
            return float(merit(select, done.metrics[select]))
        with open_child(self.sweep, name, config) as run, local_workers(config, shared=self.shares_machine):
            run.log(tags={tags.JOB: key})
            try:
                return float(merit(select, self._evaluate(run, config, pipeline, prepared)))
            except search.Pruned as pruned:
                print(f"pruned   {name}: {select} {pruned.value:.3f} on the first folds", flush=True)
                run.log(tags={tags.PRUNED: "true"})
                run.end("KILLED")
                return float(merit(select, pruned.value))

    def _evaluate(self, run: Run, config: Config, pipeline: Pipeline, prepared: Prepared) -> float:
        started, study, scoring = time.monotonic(), prepared.study, scoring_of(config)
        _log_data(run, prepared)
        if study.leaky:
            print(f"warning  {leaky.WARNING}", flush=True)
        if config["dask"]:  # otherwise `evaluating` extracts on this machine
            with extraction_workers(config):
                pipeline.extractor.fill(sources_of(study.cohort), study.cache)
        early = partial(search.judge_early, run, self.sweep, scoring.select) if self.prunes else None

        with (
            evaluating(study, pipeline, scoring, early=early) as (result, refit),
            _logged_folder(run) as folder,
        ):
            card = artifacts.card_of(study, run.name, result)
            with artifacts.drawing_plots(folder, result, card):
                result = add_intervals(result, scoring, study.seed)
                artifacts.write_findings(folder, config, study, result)
                write_json(folder / artifacts.AUDIT, prepared.audit)
            result, fit = refit(result)
            artifacts.write_refit(folder, result, fit, card)
        seconds = time.monotonic() - started
        run.log(
            metrics=result.metrics | {"seconds": seconds},
            series=_by_fold(result) | result.curves,
            tags={tags.DESCRIPTION: "\n\n".join([DISCLAIMER, *card.notes])},
        )
        value = result.metrics[scoring.select]
        print(f"done     {run.name}: {scoring.select} {value:.3f} in {seconds:.0f} s", flush=True)
        return value


def contained(sweep: Run, name: str, work: Callable[[], float]) -> float:
    """A job's merit. One that is skipped or fails is reported, and only a failing store ends the sweep."""
    try:
        return work()
    except IncompatibleError as reason:
        print(f"skipped  {name}: {reason}", flush=True)
        sweep.log(tags={tags.SKIPPED + digest(name)[:8]: f"{name}: {reason}"})
    except STORE_FAILURES:
        raise
    except Exception as error:
        print(f"FAILED   {name}: {summarise(error)}", flush=True)
    return WORST


@contextmanager
def open_child(sweep: Run, name: str, config: Config, groups: tuple[str, ...] = GROUPS) -> Iterator[Run]:
    """A child run with every setting as a parameter, and each group's option as a plain column."""
    with sweep.child(name, code_tags()) as run:
        options = {group: config[group]["name"] for group in groups if group in config}
        run.log(params=flatten({k: v for k, v in config.items() if k in groups or k not in GROUPS}) | options)
        yield run


def essentials(config: Config) -> Config:
    return {key: value for key, value in config.items() if key not in _INCIDENTAL}


def run_name(config: Config, overrides: list[str], swept: tuple[str, ...], *, digits: int) -> str:
    """Such as ``hysteresis+tensor+smote+cnn``, then whatever else tells it from its siblings."""
    options = [config[part]["name"] for part in PARTS if (part, config[part]["name"]) != ("selector", "none")]
    settings = [override.lstrip("+").partition("=") for override in overrides]
    others = [
        f"{key}={_short(value, digits)}" for key, _, value in settings if key in swept and key not in PARTS
    ]
    return " ".join(["+".join(map(str, options)), *others])


def _short(value: str, digits: int) -> str:
    return f"{float(value):.{digits}g}" if value.replace(".", "", 1).isdigit() and len(value) > 10 else value


@contextmanager
def _logged_folder(run: Run) -> Iterator[Path]:
    """An empty folder, whose files become the run's artifacts when the body ends."""
    with tempfile.TemporaryDirectory() as temporary:
        yield Path(temporary)
        run.log_folder(Path(temporary))


def _by_fold(result: Result) -> dict[str, list[float]]:
    names = dict.fromkeys(name for fold in result.by_fold for name in fold)
    return {f"by_fold/{name}": [fold.get(name, float("nan")) for fold in result.by_fold] for name in names}


def _log_data(run: Run, prepared: Prepared) -> None:
    study, cohort = prepared.study, prepared.study.cohort
    run.log_dataset(
        cohort.dataset.name, cohort.digest, {"cases": len(cohort.cases), "positive": int(cohort.labels.sum())}
    )
    marks = {tags.LEAKY: study.leaky, tags.SIMULATED: cohort.dataset.simulated}
    run.log(
        tags={tags.DATA: cohort.digest, tags.FOLDS: folds_digest(study.splits), **prepared.dvc_tags}
        | {mark: "true" for mark, applies in marks.items() if applies}
    )
