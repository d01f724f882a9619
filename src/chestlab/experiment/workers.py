"""Where a job's work runs."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from typing import Any

import joblib
from threadpoolctl import threadpool_limits

from chestlab.errors import InputError
from chestlab.experiment.config import Config, setting
from chestlab.parallel import on_cores, one_thread


@contextmanager
def local_workers(config: Config, *, shared: bool = False) -> Iterator[None]:
    """Use ``jobs`` cores; by default all, or one if a launcher ``shared`` them out among jobs already.

    Every process has one thread. That never oversubscribes, and results do not depend on ``jobs``.
    """
    jobs = setting(config, "jobs", int)
    with one_thread(), on_cores(1 if shared and jobs < 0 else jobs):
        yield


@contextmanager
def extraction_workers(config: Config) -> Iterator[None]:
    """The Dask cluster if the config names one, and otherwise no change."""
    if not (address := config["dask"]):
        yield
        return
    try:
        from distributed import Client

        client = Client(address, timeout=5)
    except ImportError as error:
        raise InputError(
            "dask=ADDRESS needs an extra: in chestlab's folder, pip install '.[dask]'."
        ) from error
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {address}. Start it, or set dask=null.") from error
    with client, joblib.parallel_config("dask", n_jobs=-1):
        _require_chestlab(client, address)
        client.run(_limit_dask_worker)
        yield


def _require_chestlab(client: Any, address: str) -> None:
    """The scheduler unpickles every task too. It can unpickle `find_spec` even without chestlab."""
    places = {"scheduler": client.run_on_scheduler(find_spec, "chestlab")}
    places |= {f"worker {worker}": found for worker, found in client.run(find_spec, "chestlab").items()}
    if lacking := [place for place, found in places.items() if found is None]:
        raise InputError(
            f"The Dask cluster at {address} cannot import chestlab on its {', '.join(lacking)}. Start the "
            "scheduler and every worker from an environment that has chestlab, or set dask=null."
        )


def _limit_dask_worker() -> None:
    """On some processors, the last bits of a matrix product depend on the number of threads."""
    threadpool_limits(1)
    if torch := sys.modules.get("torch"):
        torch.set_num_threads(1)
    for library in ("OMP", "OPENBLAS", "MKL"):  # for those that it has yet to load
        os.environ[f"{library}_NUM_THREADS"] = "1"
