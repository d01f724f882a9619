import threading

import pytest

from chestlab.tracking import liveness, tags
from chestlab.tracking.runs import Run
from chestlab.tracking.sweeps import sweep_run


def test_only_dead_jobs_are_marked_killed_and_a_rerun_waits_for_the_living(store, monkeypatch):
    monkeypatch.setattr(liveness, "POLL_SECONDS", 0.05)
    started, may_end = threading.Event(), threading.Event()

    def work(sweep):
        with sweep.child("living", {}):
            started.set()
            may_end.wait(30)

    def statuses(sweep):
        return {run.name: run.status for run in sweep.children()}

    with pytest.raises(RuntimeError), sweep_run(store, "sweep", kind="train", key="key", tags={}) as sweep:
        Run.create(store, "dead", {tags.PARENT: sweep.id})
        threading.Thread(target=work, args=[sweep]).start()
        started.wait(30)
        raise RuntimeError("a job was lost")
    assert statuses(sweep) == {"dead": "KILLED", "living": "RUNNING"}

    threading.Timer(1.5, may_end.set).start()
    with sweep_run(store, "sweep", kind="train", key="key", tags={}) as resumed:
        assert (resumed.id, statuses(resumed)) == (sweep.id, {"dead": "KILLED", "living": "FINISHED"})
