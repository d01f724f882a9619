"""A sweep from start to end. A single run is a sweep of one job."""

import uuid
from collections.abc import Callable

from chestlab import __version__, workspace
from chestlab.datasets.base import Dataset
from chestlab.errors import IncompatibleError, InputError
from chestlab.experiment import search
from chestlab.experiment.assembly import pipeline_of, scoring_of
from chestlab.experiment.conclusion import Outcome, conclude
from chestlab.experiment.config import Plan, plan
from chestlab.experiment.job import Job, essentials
from chestlab.experiment.output import Output
from chestlab.experiment.pace import Pace
from chestlab.experiment.preparation import Prepared, prepare
from chestlab.experiment.provenance import code_tags
from chestlab.experiment.slurm import launch_jobs
from chestlab.experiment.standings import standings_of
from chestlab.experiment.training_job import TrainingJob
from chestlab.experiment.workers import local_workers
from chestlab.files import digest, file_digest
from chestlab.screener.cache import Cache
from chestlab.tracking import tags
from chestlab.tracking.store import open_store, store_errors
from chestlab.tracking.sweeps import sweep_run

Launch = Callable[[Job, Plan, list[str]], object]


def train(*overrides: str, multirun: bool = True, overwrite: bool = False) -> Outcome:
    """Do what ``chestlab train -m`` does, in the current folder.

    Examples
    --------
    >>> import chestlab
    >>> outcome = chestlab.train("dataset.subjects=20", "representation=mfcc", "model=lda")
    <BLANKLINE>
    ...
    >>> outcome.model
    'models:/simulated_cough@champion'
    """
    return run_sweep(plan(overrides, multirun=multirun), Cache.of_workspace(), overwrite=overwrite)


@store_errors()
def run_sweep(
    planned: Plan,
    cache: Cache,
    *,
    start: Launch = launch_jobs,
    dataset: Dataset | None = None,
    overwrite: bool = False,
) -> Outcome:
    """Check what can be checked at once, have ``start`` run the jobs, test a sealed winner, and conclude."""
    attempt = uuid.uuid4().hex
    _check_settings(planned)
    output, store = Output.of(planned.first, overwrite=overwrite), open_store()
    prepared = _first_study(planned, cache, attempt, dataset)
    searching = search.is_search(planned)
    key = _sweep_key(planned, prepared.study.cohort.contents if prepared else attempt)
    marks = code_tags() | {tags.COMMAND: planned.command}
    with sweep_run(store, _sweep_name(planned), kind="train", key=key, tags=marks, extend=searching) as sweep:
        if sweep.status != "RUNNING":
            print(f"Resuming sweep {sweep.id[:8]}.", flush=True)
        extra = search.study_overrides(planned, sweep) if searching else []
        job = TrainingJob(
            sweep=sweep,
            swept=tuple(planned.swept),
            prunes=searching,
            shares_machine=planned.shares_machine,
            pace=Pace.of(planned, extra or []),
            attempt=attempt,
            cache=cache,
            dataset=dataset,
        )
        if extra is not None:
            start(job, planned, extra)
        standings = standings_of(sweep)
        for standing in (untested := [standing for standing in standings if standing.awaits_test]):
            job.test_winner(standing)
        return conclude(sweep, standings_of(sweep) if untested else standings, output)


def _check_settings(planned: Plan) -> None:
    scoring_of(planned.first)
    if not planned.swept:  # in a sweep, a job that cannot be built is skipped or fails alone
        try:
            pipeline_of(planned.first)
        except IncompatibleError as error:
            raise _cannot_work(error) from error


def _first_study(planned: Plan, cache: Cache, attempt: str, dataset: Dataset | None) -> Prepared | None:
    try:
        with local_workers(planned.first):
            prepared = prepare(planned.first, cache, attempt, dataset)
    except IncompatibleError as error:
        if planned.swept:
            return None  # its job will be skipped, with the reason
        raise _cannot_work(error) from error
    print(prepared, flush=True)
    return prepared


def _cannot_work(error: IncompatibleError) -> InputError:
    return InputError(f"These options cannot work together: {error}. Change one of them.")


def _sweep_key(planned: Plan, contents: str) -> str:
    """The same for a command that would do the same work, however it is launched."""
    incidental = ("hydra", "output=", "jobs=", "dask=")
    overrides = [
        override for override in planned.overrides if not override.lstrip("+").startswith(incidental)
    ]
    files = sorted(file for folder in workspace.conf_folders() for file in folder.rglob("*.yaml"))
    configs = sorted({file_digest(file) for file in files})
    return digest(__version__, sorted(overrides), essentials(planned.first), planned.swept, configs, contents)


def _sweep_name(planned: Plan) -> str:
    presets = [o.partition("=")[2] for o in planned.overrides if o.startswith(("experiment=", "search="))]
    varied = f"by {', '.join(planned.swept)}" if planned.swept else planned.first["model"]["name"]
    return f"{planned.first['dataset']['name']}: {' '.join(presets) or varied}"
