"""The one way that chestlab spreads work over cores."""

import atexit
import ctypes
import gc
import importlib
import os
import platform
import signal
import sys
import threading
import time
import warnings
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from typing import TypeVar

import joblib
from joblib.externals.loky import process_executor
from tqdm import tqdm

from chestlab.errors import InputError

Item = TypeVar("Item")
Result = TypeVar("Result")


def run_parallel(
    work: Callable[[Item], Result], items: Sequence[Item], *, title: str | None = None
) -> Generator[Result, None, None]:
    """Yield ``work(item)`` in order, with a progress bar if there is a ``title``.

    The enclosing ``joblib.parallel_config`` says where the work runs. With none, and inside a
    worker, it runs in this process.
    """
    if not items:
        return
    results = joblib.Parallel(return_as="generator")(joblib.delayed(work)(item) for item in items)
    yield from tqdm(results, title, len(items), leave=False, disable=None if title else True)


@contextmanager
def cancelling(results: Generator[Result, None, None]) -> Iterator[Iterator[Result]]:
    """Cancel the work of a `run_parallel` whose results the body did not all take."""
    try:
        yield results
    finally:
        with warnings.catch_warnings(action="ignore"):  # joblib would advise giving it fewer items
            results.close()


@contextmanager
def meanwhile(work: Callable[[Item], Result], items: Sequence[Item]) -> Iterator[list[Result]]:
    """Have the workers do ``work(item)`` while the body runs. The list is filled when the body ends."""
    results: list[Result] = []
    start = joblib.Parallel(return_as="generator", batch_size=1, pre_dispatch="all")
    pending = start(joblib.delayed(work)(item) for item in items)
    try:
        yield results
    finally:  # joblib would end the workers, and warn, over results that nobody took
        results.extend(pending)


def on_cores(jobs: int, *, key: str = "jobs") -> joblib.parallel_config:
    """A context in which `run_parallel` uses ``jobs`` single-threaded processes; -1 is every core."""
    if jobs == 0:
        raise InputError(f"{key} is 0; set it to a number of processes, or to -1 for every core.")
    return joblib.parallel_config(
        "loky", n_jobs=jobs, inner_max_num_threads=1, initializer=_start_worker, initargs=(os.getpid(),)
    )


@contextmanager
def importing(*, in_workers: Sequence[str]) -> Iterator[None]:
    """A context for a command's slow imports, during which the workers start and import modules too."""
    # Each full collection takes a tenth of a second, and a sweep would otherwise have one in every job.
    gc.set_threshold(10_000)
    atexit.register(gc.freeze)  # and Python would make several more as it exits
    _keep_freed_memory()
    with ExitStack() as stack:
        with _ignoring_ctrl_c():
            stack.enter_context(meanwhile(_import, [in_workers] * joblib.effective_n_jobs(None)))
        with _never_collected():
            yield


@contextmanager
def _ignoring_ctrl_c() -> Iterator[None]:
    """Workers started here inherit it. One that took Ctrl-C while it started would print a traceback."""
    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():  # no other may set a handler
            stack.callback(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, signal.SIG_IGN))
        yield


def _import(modules: Sequence[str]) -> None:
    """At low priority, since the command has more to import than its workers, and they fill every core."""
    with _never_collected(), ThreadPoolExecutor(1, initializer=_lower_priority) as thread:
        list(thread.map(importlib.import_module, modules))


def _lower_priority() -> None:
    if sys.platform == "linux":  # elsewhere it would hold for the whole process, and for good
        os.nice(5)


@contextmanager
def _never_collected() -> Iterator[None]:
    """What imports make lives to the end, so the garbage collector's passes over it are time lost."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def _start_worker(parent: int) -> None:
    _follow_parent(parent)
    # loky takes 300 MB of growth for a leak and restarts the worker, but importing torch is more than that.
    process_executor._MAX_MEMORY_LEAK_SIZE = 4 * 2**30
    _keep_freed_memory()


def _keep_freed_memory() -> None:
    """glibc gives each large array back to the system when it is freed.

    A network or a bootstrap then spends a third of its time in page faults to get the same memory again.
    """
    if platform.libc_ver()[0] == "glibc":
        mallopt, trim_threshold, mmap_max = ctypes.CDLL(None).mallopt, -1, -4
        mallopt(mmap_max, 0)
        mallopt(trim_threshold, 2**30)


def _follow_parent(parent: int) -> None:
    """Leave Ctrl-C to the parent, and end with it even if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
