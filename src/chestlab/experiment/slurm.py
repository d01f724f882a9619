"""Launching a sweep's jobs so that one lost job costs none of the others, and none is submitted twice."""

from collections.abc import Callable, Sequence
from typing import Any

from hydra.core.plugins import Plugins

from chestlab.errors import InputError
from chestlab.experiment.config import Config, Plan, launch, resolved
from chestlab.experiment.job import Job
from chestlab.tracking.liveness import wait_for_jobs
from chestlab.tracking.tags import SLURM_NAME


def launch_jobs(job: Job, planned: Plan, extra: list[str]) -> None:
    """`launch`, which Hydra leaves at the first job that was lost while the others go on."""
    if planned.multirun and planned.hydra["launcher"]["_target_"].endswith(".SlurmLauncher"):
        extra = [*extra, *_slurm_overrides(job, planned)]
    try:
        launch(job, planned, extra)
    except InputError:
        wait_for_jobs(job.sweep)
        raise


def _slurm_overrides(job: Job, planned: Plan) -> list[str]:
    given = planned.hydra["launcher"]["name"]
    name = f"{'chestlab' if '${' in given else given}-{job.sweep.id[:8]}"
    job.sweep.log(tags={SLURM_NAME: name})
    print(
        f"Submitting to Slurm. The jobs outlive this command; `scancel --name={name}` ends them.", flush=True
    )
    overrides = [f"hydra.launcher.name='{name}'"]
    if not job.prunes:  # a search never proposes a finished trial, and needs a result for each
        overrides.append(f"hydra.launcher._target_={_register_launcher(job.has_finished)}")
    return overrides


def _register_launcher(has_finished: Callable[[Config, list[str]], bool]) -> str:
    """Give Hydra a Slurm launcher that keeps finished jobs out of the queue, and return its name."""
    from hydra_plugins.hydra_submitit_launcher.submitit_launcher import SlurmLauncher

    class ResumingLauncher(SlurmLauncher):
        def launch(self, job_overrides: Sequence[Sequence[str]], initial_job_idx: int) -> Sequence[Any]:
            remaining = [overrides for overrides in job_overrides if not self._finished(list(overrides))]
            return super().launch(remaining, initial_job_idx) if remaining else []

        def _finished(self, overrides: list[str]) -> bool:
            config = self.hydra_context.config_loader.load_sweep_config(self.config, overrides)
            return has_finished(
                resolved(config, config.hydra.runtime.choices), list(config.hydra.overrides.task)
            )

    Plugins.instance().register(ResumingLauncher)
    return f"{__name__}.{ResumingLauncher.__name__}"
