"""The one way that chestlab spreads work over cores."""

import os
import signal
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import TypeVar

import joblib
from joblib.parallel import LokyBackend, get_active_backend
from threadpoolctl import threadpool_limits

from chestlab.errors import InputError
from chestlab.progress import with_bar

Item = TypeVar("Item")
Result = TypeVar("Result")

WORTH_WORKERS_SECONDS = 6.0  # each must import the libraries again, which takes about half of this

_workers_started = threading.Event()

# joblib replaces a worker that has grown, as by importing torch, and loses no work by it.
warnings.filterwarnings("ignore", "A worker stopped while some jobs were given to the executor")


def run_parallel(
    work: Callable[[Item], Result], items: Sequence[Item], *, title: str | None = None, slow: bool = False
) -> Iterator[Result]:
    """Yield ``work(item)`` in order, with a progress bar if there is a ``title``.

    The enclosing `on_cores` says where the work runs; with none, and inside a worker, it runs here. On
    every core, workers start only once the work proves long enough to repay them, or if it is ``slow``.
    """
    results = _results(work, items, slow)
    yield from with_bar(results, title, len(items)) if title else results


def on_cores(jobs: int, *, key: str = "jobs") -> joblib.parallel_config:
    """A context in which `run_parallel` uses ``jobs`` single-threaded processes; -1 is every core."""
    if jobs == 0:
        raise InputError(f"{key} is 0; set it to a number of processes, or to -1 for every core.")
    return joblib.parallel_config(
        "loky", n_jobs=jobs, inner_max_num_threads=1, initializer=_follow_parent, initargs=(os.getpid(),)
    )


@contextmanager
def one_thread() -> Iterator[None]:
    """Hold this process to one thread, as workers are: a matrix product's last bits depend on the number."""
    with ExitStack() as stack:
        if torch := sys.modules.get("torch"):
            stack.callback(torch.set_num_threads, torch.get_num_threads())
            torch.set_num_threads(1)
        stack.enter_context(threadpool_limits(1))
        yield


def _results(work: Callable[[Item], Result], items: Sequence[Item], slow: bool) -> Iterator[Result]:
    backend, jobs = get_active_backend()
    done, local = 0, isinstance(backend, LokyBackend) and jobs not in (None, 1)
    if local and jobs < 0 and not slow and not _workers_started.is_set():
        seconds = 0.0
        # The first items also pay for imports, so a rate is trusted only after a second.
        while done < len(items) and (
            seconds < 1 or seconds / done * (len(items) - done) < WORTH_WORKERS_SECONDS
        ):
            started = time.perf_counter()
            with joblib.parallel_config(n_jobs=1):  # or an estimator would start the workers for itself
                result = work(items[done])
            done, seconds = done + 1, seconds + time.perf_counter() - started
            yield result
    if done == len(items):
        return
    with _ignoring_ctrl_c() if local and not _workers_started.is_set() else ExitStack():
        results = joblib.Parallel(return_as="generator")(joblib.delayed(work)(item) for item in items[done:])
    if local:
        _workers_started.set()
    yield from results


@contextmanager
def _ignoring_ctrl_c() -> Iterator[None]:
    """Workers started here inherit it. One that took Ctrl-C while it started would print a traceback."""
    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():  # no other may set a handler
            stack.callback(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, signal.SIG_IGN))
        yield


def _follow_parent(parent: int) -> None:
    """Leave Ctrl-C to the parent, and end with it even if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
