"""A sweep's parent run, which a later process can take up if this one dies."""

import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from chestlab.errors import InputError
from chestlab.tracking.liveness import end_dead_jobs, slurm_jobs, wait_for_jobs
from chestlab.tracking.locks import forget, is_held, is_known, living
from chestlab.tracking.model_copies import protect_old_versions
from chestlab.tracking.names import RUN_NAME_LENGTH, storable_text
from chestlab.tracking.runs import Run, search
from chestlab.tracking.store import Store, lock
from chestlab.tracking.tags import COMPLETE, FORMAT, KEY, KIND, OWNER, PARENT, WINNER

_WITH_RESULTS = ("train", "evaluate", "adapt", "python")


@contextmanager
def sweep_run(
    store: Store, name: str, *, kind: str, key: str, tags: Mapping[str, str], extend: bool = False
) -> Iterator[Run]:
    """The last parent run with this ``key`` if it is incomplete (or, with ``extend``, ended); else a new one.

    The run is yielded as it was found, so its tags say whether it was complete. Jobs that an earlier
    command left at work are waited for first.
    """
    owner = f"sweep-{uuid.uuid4().hex}"
    with living(owner):
        with lock("store"):
            protect_old_versions(store)
            _end_abandoned(store, kind)
            last = next(reversed(search(store, {KEY: key})), None)
            if last and last.status == "RUNNING" and slurm_jobs(last):
                raise InputError(
                    f"The same sweep, {last.id[:8]}, has jobs in Slurm and a command that waits for them. "
                    "Let that command end, or interrupt it, and then run this one again."
                )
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
                wait_for_jobs(sweep)
                end_dead_jobs(sweep)
                yield sweep
            finally:
                end_dead_jobs(sweep)


def find_sweep(store: Store, reference: str | None) -> Run:
    """A sweep by its name or the start of its id; by default, the latest that has a winner."""
    sweeps = sorted(
        (s for kind in _WITH_RESULTS for s in search(store, {KIND: kind})), key=lambda s: s.started
    )
    decided = [sweep for sweep in sweeps if WINNER in sweep.tags]
    matches = decided
    if reference:
        name = storable_text(reference, RUN_NAME_LENGTH)
        matches = [sweep for sweep in sweeps if sweep.name == name or sweep.id.startswith(reference)]
    if not matches:
        known = "; ".join(f"{sweep.id[:8]} ({sweep.name})" for sweep in decided[-5:])
        cure = f"The latest are: {known}." if known else "Run `chestlab train` first."
        raise InputError(f"There is no {f'sweep {reference!r}' if reference else 'finished sweep'}. {cure}")
    return matches[-1]


def latest_sweep(store: Store) -> Run | None:
    """The sweep in which a run finished last. It may have been resumed, or still be at work."""
    query = f"tags.`{PARENT}` != '' AND tags.`{FORMAT}` != '' AND attributes.status = 'FINISHED'"
    last = store.client.search_runs([store.experiment_id], query, max_results=1, order_by=["end_time DESC"])
    return Run.of(store, store.client.get_run(last[0].data.tags[PARENT])) if last else None


def _end_abandoned(store: Store, kind: str) -> None:
    """Mark as KILLED the sweeps of this workspace whose process is gone."""
    for sweep in search(store, {KIND: kind, COMPLETE: "false"}):
        owner = sweep.tags[OWNER]
        # On a shared server, another workspace's sweep has no lock here.
        if sweep.status == "RUNNING" and is_known(owner) and not is_held(owner):
            end_dead_jobs(sweep)
            sweep.end("KILLED")
            forget(owner)


def finish(sweep: Run, *, complete: bool, status: str = "FINISHED") -> None:
    """End a sweep. The status goes first: a complete sweep is never looked at again."""
    sweep.end(status)
    sweep.log(tags={COMPLETE: str(complete).lower()})
