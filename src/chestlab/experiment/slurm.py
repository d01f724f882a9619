"""Launching a sweep's jobs so that one lost job costs none of the others, and none is submitted twice."""

from chestlab.errors import InputError
from chestlab.experiment.config import Plan, launch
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
        from chestlab.experiment.slurm_launcher import register_launcher

        overrides.append(f"hydra.launcher._target_={register_launcher(job.has_finished)}")
    return overrides
