"""Whether a sweep's jobs are still at work. They can outlive the command that started them."""

import shutil
import subprocess
import time

from chestlab.errors import InputError
from chestlab.tracking.locks import forget, is_held
from chestlab.tracking.runs import Run
from chestlab.tracking.tags import SLURM_NAME

POLL_SECONDS = 5


def slurm_jobs(sweep: Run) -> list[str]:
    """The ids of the sweep's jobs that are running or waiting in Slurm."""
    if not (name := sweep.refreshed().tags.get(SLURM_NAME)) or not shutil.which("squeue"):
        return []
    query = ["squeue", "--all", "--array", "--noheader", "--format=%i", f"--name={name}"]
    answer = subprocess.run(query, capture_output=True, text=True, check=False)
    if answer.returncode:
        raise InputError(
            f"Slurm cannot say whether the jobs named {name} still run: {answer.stderr.strip()}\n"
            "Run the command again when `squeue` answers: finished runs are kept."
        )
    return answer.stdout.split()


def wait_for_jobs(sweep: Run) -> None:
    announced = False
    while count := len(slurm_jobs(sweep)) or sum(is_held(run.lock_name) for run in _running(sweep)):
        if not announced:
            print(f"Waiting for {count} job(s) of sweep {sweep.id[:8]} that are still at work.", flush=True)
            announced = True
        time.sleep(POLL_SECONDS)


def end_dead_jobs(sweep: Run) -> None:
    """Mark as KILLED the runs whose process is gone. Slurm is asked too: a lock may not show across nodes."""
    if (running := _running(sweep)) and not slurm_jobs(sweep):
        for run in running:
            if not is_held(run.lock_name) and run.refreshed().status == "RUNNING":
                run.end("KILLED")
                forget(run.lock_name)


def _running(sweep: Run) -> list[Run]:
    return [run for run in sweep.children() if run.status == "RUNNING"]
