"""The one way that chestlab spreads work over cores."""

import os
import signal
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

import joblib
from tqdm import tqdm

Item = TypeVar("Item")
Result = TypeVar("Result")


def run_parallel(
    work: Callable[[Item], Result], items: Sequence[Item], *, title: str | None = None
) -> Iterator[Result]:
    """Yield ``work(item)`` in order, with a progress bar if there is a ``title``.

    The enclosing ``joblib.parallel_config`` says where the work runs. With none, and inside a
    worker, it runs in this process.
    """
    if not items:
        return
    results = joblib.Parallel(return_as="generator")(joblib.delayed(work)(item) for item in items)
    yield from tqdm(results, title, len(items), leave=False, disable=None if title else True)


def on_cores(jobs: int) -> joblib.parallel_config:
    """A context in which `run_parallel` uses ``jobs`` single-threaded processes; -1 is every core."""
    return joblib.parallel_config(
        "loky", n_jobs=jobs, inner_max_num_threads=1, initializer=_follow_parent, initargs=(os.getpid(),)
    )


def _follow_parent(parent: int) -> None:
    """Leave Ctrl-C to the parent, and end with it even if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
