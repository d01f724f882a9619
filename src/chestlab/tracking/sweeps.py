"""A sweep's parent run, which a later process can take up if this one dies."""

import uuid
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path

from filelock import Timeout

from chestlab.errors import InputError
from chestlab.tracking.runs import Run, search
from chestlab.tracking.store import Store, lock
from chestlab.tracking.tags import COMPLETE, KEY, KIND, OWNER, WINNER


@contextmanager
def sweep_run(
    store: Store, name: str, *, kind: str, key: str, tags: Mapping[str, str], extend: bool = False
) -> Iterator[Run]:
    """The last parent run with this ``key`` if it is incomplete (or, with ``extend``, ended); else a new one.

    The run is yielded as it was found, so its tags say whether it was complete.
    """
    owner = f"sweep-{uuid.uuid4().hex}"
    with ExitStack() as stack:
        stack.callback(Path(lock(owner).lock_file).unlink, missing_ok=True)
        stack.enter_context(lock(owner))
        with lock("store"):
            _end_abandoned(store, kind)
            last = next(reversed(search(store, {KEY: key})), None)
            if last and last.status != "RUNNING" and (extend or last.tags[COMPLETE] == "false"):
                sweep = last
                sweep.log(tags={OWNER: owner, COMPLETE: "false"})
                store.client.update_run(sweep.id, "RUNNING")
            else:
                sweep = Run.create(
                    store, name, {KIND: kind, KEY: key, OWNER: owner, COMPLETE: "false", **tags}
                )
        with sweep.ending():
            try:
                yield sweep
            finally:
                _end_children(sweep)


def find_sweep(store: Store, reference: str | None) -> Run:
    """A training sweep by its name or the start of its id; by default, the latest that has a winner."""
    sweeps = search(store, {KIND: "train"})
    decided = [sweep for sweep in sweeps if WINNER in sweep.tags]
    matches = (
        [s for s in sweeps if s.name == reference or s.id.startswith(reference)] if reference else decided
    )
    if not matches:
        known = "; ".join(f"{sweep.id[:8]} ({sweep.name})" for sweep in decided[-5:])
        cure = f"The latest are: {known}." if known else "Run `chestlab train` first."
        raise InputError(f"There is no {f'sweep {reference!r}' if reference else 'finished sweep'}. {cure}")
    return matches[-1]


def _end_abandoned(store: Store, kind: str) -> None:
    """Mark as KILLED the sweeps of this workspace whose process is gone."""
    for sweep in search(store, {KIND: kind, COMPLETE: "false"}):
        held = lock(sweep.tags[OWNER])
        if sweep.status != "RUNNING" or not Path(held.lock_file).exists():
            continue  # on a shared server, another workspace's sweep has no lock here
        try:
            with held.acquire(timeout=0):
                _end_children(sweep)
                sweep.end("KILLED")
        except Timeout:
            continue  # it is alive
        Path(held.lock_file).unlink(missing_ok=True)


def _end_children(sweep: Run) -> None:
    for child in sweep.children():
        if child.status == "RUNNING":
            child.end("KILLED")


def finish(sweep: Run, *, complete: bool, status: str = "FINISHED") -> None:
    """End a sweep. The status goes first: a complete sweep is never looked at again."""
    sweep.end(status)
    sweep.log(tags={COMPLETE: str(complete).lower()})
