"""A sweep from start to end. A single run is a sweep of one job."""

import uuid
from collections.abc import Callable
from pathlib import Path

from chestlab import __version__, workspace
from chestlab.datasets.base import Dataset
from chestlab.errors import IncompatibleError, InputError
from chestlab.experiment import search
from chestlab.experiment.assembly import pipeline_of, scoring_of
from chestlab.experiment.conclusion import Outcome, conclude
from chestlab.experiment.config import Plan, plan
from chestlab.experiment.job import Job, essentials
from chestlab.experiment.output import check_output
from chestlab.experiment.preparation import prepare
from chestlab.experiment.provenance import code_tags
from chestlab.experiment.slurm import launch_jobs
from chestlab.experiment.workers import local_workers
from chestlab.files import digest, file_digest
from chestlab.screener.cache import Cache
from chestlab.tracking import tags
from chestlab.tracking.store import open_store, store_errors
from chestlab.tracking.sweeps import sweep_run

Launch = Callable[[Job, Plan, list[str]], object]


def train(*overrides: str, multirun: bool = True) -> Outcome:
    """Do what ``chestlab train -m`` does, in the current folder.

    Examples
    --------
    >>> outcome = chestlab.train("dataset=simulated_cough", "model=lda,logistic")  # doctest: +SKIP
    >>> chestlab.load_model(outcome.model).predict("cough.wav").score  # doctest: +SKIP
    """
    return run_sweep(plan(overrides, multirun=multirun), Cache.of_workspace())


@store_errors()
def run_sweep(
    planned: Plan, cache: Cache, *, start: Launch = launch_jobs, dataset: Dataset | None = None
) -> Outcome:
    """Check what can be checked at once, have ``start`` run the jobs, and conclude."""
    config, attempt = planned.first, uuid.uuid4().hex
    _check_settings(planned)
    store = open_store()
    with local_workers(config):
        prepared = prepare(config, cache, attempt, dataset)
    print(prepared, flush=True)

    searching = search.is_search(planned)
    key = _sweep_key(planned, prepared.study.cohort.digest)
    marks = code_tags() | {tags.COMMAND: planned.command}
    with sweep_run(store, _sweep_name(planned), kind="train", key=key, tags=marks, extend=searching) as sweep:
        if sweep.status != "RUNNING":
            print(f"Resuming sweep {sweep.id[:8]}.", flush=True)
        job = Job(sweep, attempt, cache, tuple(planned.swept), searching, planned.shares_machine, dataset)
        if (extra := search.study_overrides(planned, sweep) if searching else []) is not None:
            start(job, planned, extra)
        return conclude(sweep, None if config["output"] is None else str(config["output"]))


def _check_settings(planned: Plan) -> None:
    config = planned.first
    scoring_of(config)
    if not planned.swept:  # in a sweep, a job that cannot be built is skipped or fails alone
        try:
            pipeline_of(config)
        except IncompatibleError as error:
            raise InputError(f"These options cannot work together: {error}. Change one of them.") from error
    if config["output"] is not None:
        check_output(Path(str(config["output"])))


def _sweep_key(planned: Plan, data_digest: str) -> str:
    """The same for a command that would do the same work, however it is launched."""
    incidental = ("hydra", "output=", "jobs=", "dask=")
    overrides = [
        override for override in planned.overrides if not override.lstrip("+").startswith(incidental)
    ]
    files = sorted(file for folder in workspace.conf_folders() for file in folder.rglob("*.yaml"))
    configs = sorted({file_digest(file) for file in files})
    return digest(
        __version__, sorted(overrides), essentials(planned.first), planned.swept, configs, data_digest
    )


def _sweep_name(planned: Plan) -> str:
    presets = [
        one.partition("=")[2] for one in planned.overrides if one.startswith(("experiment=", "search="))
    ]
    varied = f"by {', '.join(planned.swept)}" if planned.swept else planned.first["model"]["name"]
    return f"{planned.first['dataset']['name']}: {' '.join(presets) or varied}"
