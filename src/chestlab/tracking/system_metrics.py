"""What the machine and the job use while a run is at work, for the run's System metrics tab."""

import itertools
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress

import psutil
from mlflow.environment_variables import (
    MLFLOW_ENABLE_SYSTEM_METRICS_LOGGING,
    MLFLOW_SYSTEM_METRICS_SAMPLING_INTERVAL,
)

from chestlab.tracking.runs import Run

INTERVAL_SECONDS = 10
_MEGABYTE = 1e6


@contextmanager
def watched(run: Run) -> Iterator[None]:
    """Log a sample at each interval, and one at the end, which is all that a short run has."""
    if MLFLOW_ENABLE_SYSTEM_METRICS_LOGGING.is_set() and not MLFLOW_ENABLE_SYSTEM_METRICS_LOGGING.get():
        yield
        return
    ended = threading.Event()
    with ThreadPoolExecutor(1) as thread:
        watching = thread.submit(_watch, run, ended)
        try:
            yield
        finally:
            ended.set()
    watching.result()  # which raises a failure of the store


def _watch(run: Run, ended: threading.Event) -> None:
    interval = MLFLOW_SYSTEM_METRICS_SAMPLING_INTERVAL.get() or INTERVAL_SECONDS
    psutil.cpu_percent()  # each call gives the mean since this thread's last
    for step in itertools.count():
        is_last = ended.wait(interval)
        run.log(metrics={f"system/{name}": round(value, 1) for name, value in _sample().items()}, step=step)
        if is_last:
            return


def _sample() -> dict[str, float]:
    """The first three are named as MLflow names them."""
    memory, job, resident = psutil.virtual_memory(), psutil.Process(), 0
    for process in (job, *job.children(recursive=True)):
        with suppress(psutil.NoSuchProcess, psutil.AccessDenied):  # a worker that has just ended
            resident += process.memory_info().rss
    return {
        "cpu_utilization_percentage": psutil.cpu_percent(),
        "system_memory_usage_megabytes": (memory.total - memory.available) / _MEGABYTE,
        "system_memory_usage_percentage": memory.percent,
        "job_memory_usage_megabytes": resident / _MEGABYTE,
    }
