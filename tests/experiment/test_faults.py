"""Real processes, really killed."""

import os
import signal
import socket
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import pytest

import chestlab
from chestlab.cli import main
from chestlab.tracking import tags
from chestlab.tracking.runs import search
from chestlab.tracking.store import open_store
from tests.support import environment, quick, simulated_file

SWEEP = ["train", "-m", *quick("model=logistic,lda,naive_bayes")]

# Runs a command, and dies without warning at the given call of a function.
DIE_AT = """
import os, pkgutil, signal, sys
from chestlab.cli import main
owner, name, calls = pkgutil.resolve_name(sys.argv[1]), sys.argv[2], iter(range(int(sys.argv[3]) - 1))
real = getattr(owner, name)
def dying(*args, **kwargs):
    if next(calls, None) is None:
        os.kill(os.getpid(), signal.SIGKILL)
    return real(*args, **kwargs)
setattr(owner, name, dying)
main(sys.argv[4:])
"""


def start(*arguments):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    # A test run in the background inherits an ignored SIGINT, which a terminal's command does not.
    listen = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    return subprocess.Popen(
        ["chestlab", *arguments], env=environment(), start_new_session=True, preexec_fn=listen, **pipes
    )


def assert_whole(sweeps, jobs):
    store = open_store()
    parents = search(store, {tags.KIND: "train"})
    assert [parent.status for parent in parents] == ["FINISHED"] * sweeps
    for parent in parents:
        statuses = [run.status for run in parent.children()]
        assert (statuses.count("FINISHED"), statuses.count("RUNNING")) == (jobs, 0)
    assert len(store.client.search_model_versions()) == sweeps
    assert chestlab.load_model("models:/simulated_cough@champion").predict(simulated_file()).status == "ok"


@pytest.mark.parametrize(
    ("owner", "function", "call", "kept"),
    [
        ("alembic.op", "create_table", 3, 0),  # while the store is made
        ("pathlib:Path", "replace", 200, 0),  # between writing a cache entry and naming it
        ("mlflow:MlflowClient", "log_artifacts", 3, 2),
        ("mlflow:MlflowClient", "set_registered_model_alias", 1, 3),
    ],
)
def test_the_same_command_completes_a_killed_sweep(owner, function, call, kept, capsys, caplog, request):
    if owner != "alembic.op":
        request.getfixturevalue("store")
    killed = subprocess.run(
        [sys.executable, "-c", DIE_AT, owner, function, str(call), *SWEEP], capture_output=True
    )
    assert killed.returncode == -signal.SIGKILL, killed.stderr
    assert main(SWEEP) == 0
    assert capsys.readouterr().out.count("kept ") == kept
    assert "damaged" not in caplog.text
    assert_whole(sweeps=1, jobs=3)


def test_ctrl_c_ends_cleanly(store):
    sweep = ["train", "-m", *quick("model=logistic,random_forest", "jobs=2")]
    with start(*sweep) as process:
        next(line for line in process.stdout if line.startswith("done"))
        time.sleep(1)
        os.killpg(process.pid, signal.SIGINT)
        said = process.stdout.read()  # this ends only when the workers have gone too
    assert (process.returncode, "Traceback" in said) == (130, False), said
    (parent,) = search(store, {tags.KIND: "train"})
    assert parent.status == "KILLED"
    assert "RUNNING" not in [run.status for run in parent.children()]


def test_workers_end_with_a_killed_parent(store):
    with start("train", "-m", *quick("model=logistic,random_forest", "jobs=2")) as process:
        next(line for line in process.stdout if line.startswith("done"))
        process.kill()
        process.communicate(timeout=30)  # the pipe stays open while any worker lives
    assert main(["train", *quick()]) == 0
    assert [run.status for run in search(store, {tags.KIND: "train"})] == ["KILLED", "FINISHED"]


def test_two_sweeps_at_once_on_a_new_store_one_with_four_parallel_jobs():
    grid = ["train", "-m", *quick("model=logistic,lda", "balancer=none,ros")]
    processes = [start(*grid, "hydra/launcher=joblib", "hydra.launcher.n_jobs=4"), start(*grid)]
    for process in processes:
        said, _ = process.communicate()
        assert process.returncode == 0, said
    assert_whole(sweeps=2, jobs=4)
    first, second = (
        {run.name: run.metrics["brier"] for run in sweep.children()}
        for sweep in search(open_store(), {tags.KIND: "train"})
    )
    assert first == second


def test_a_disk_that_fills_is_a_clear_error_and_the_sweep_completes_once_there_is_room(store):
    # The kernel refuses writes past this size, as it would on a full disk.
    limited = (
        "import resource, sys; resource.setrlimit(resource.RLIMIT_FSIZE, (200_000,) * 2); "
        "from chestlab.cli import main; sys.exit(main())"
    )
    done = subprocess.run([sys.executable, "-c", limited, *SWEEP], capture_output=True, text=True)
    assert (done.returncode, "Traceback" in done.stderr, "space" in done.stderr) == (2, False, True), (
        done.stderr
    )
    assert main(SWEEP) == 0
    assert_whole(sweeps=1, jobs=3)


@pytest.mark.parametrize(("scheme", "listens"), [("http", False), ("http", True), ("postgresql", False)])
def test_an_unreachable_server_fails_before_any_work(scheme, listens, monkeypatch, capsys):
    monkeypatch.setattr("chestlab.tracking.location.TIMEOUT_SECONDS", 0.2)
    with socket.socket() as mute:
        mute.bind(("127.0.0.1", 0))
        if listens:
            mute.listen()
        monkeypatch.setenv("MLFLOW_TRACKING_URI", f"{scheme}://me:secret@127.0.0.1:{mute.getsockname()[1]}")
        assert main(SWEEP) == 2
    said = capsys.readouterr().err
    assert ("does not answer" in said, "secret" in said) == (True, False)
    assert not Path(".chestlab/cache").exists()
