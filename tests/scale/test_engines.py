"""Each engine for real, on loopback."""

import getpass
import os
import shutil
import socket
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest
from threadpoolctl import threadpool_info

import chestlab
from chestlab.cli import main
from chestlab.tracking import tags
from chestlab.tracking.runs import search
from chestlab.tracking.store import open_store
from tests.support import environment, quick, shell, simulated_file
from tests.tracking.checks import assert_stores_any_text, collect_every_run, register_inside_run

pytestmark = pytest.mark.scale

SLURM_CONF = """
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
SlurmUser={user}
SlurmdUser={user}
AuthInfo=socket={home}/munge.socket
StateSaveLocation={home}/state
SlurmdSpoolDir={home}/spool
SlurmctldPidFile={home}/slurmctld.pid
SlurmdPidFile={home}/slurmd.pid
JobCompType=jobcomp/filetxt
JobCompLoc={home}/completed.txt
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
NodeName={host} NodeAddr=127.0.0.1 CPUs=2 RealMemory=4000
PartitionName=main Nodes=ALL Default=YES State=UP
"""

# This cluster keeps no accounts, so the queue stands in for them.
SACCT = """#!/bin/sh
echo 'JobID|State|NodeList'
squeue --states=all --array --noheader --format='%i|%T|%N'
"""

# The first job dies as one does that overruns its time limit. The others work until they are let go.
STALLING = """
import os, pathlib, signal, time
from sklearn.linear_model import LogisticRegression

class Stalling(LogisticRegression):
    def fit(self, X, y, sample_weight=None):
        while not pathlib.Path("go").exists():
            if self.C == 1:
                os.kill(os.getpid(), signal.SIGKILL)
            time.sleep(0.2)
        return super().fit(X, y, sample_weight)
"""

DASK_ON_LOOPBACK = ["--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0"]


@pytest.fixture
def home(services):
    """A short path, as sockets need, that a service's own user can reach."""
    folder = Path(services.enter_context(tempfile.TemporaryDirectory()))
    folder.chmod(0o755)
    return folder


def test_joblib(assert_like_serial):
    assert_like_serial("hydra/launcher=joblib")


@pytest.fixture
def slurm(services, home, monkeypatch):
    ports, host = [services.free_port() for _ in range(2)], socket.gethostname().partition(".")[0]
    (home / "slurm.conf").write_text(
        SLURM_CONF.format(home=home, host=host, ports=ports, user=getpass.getuser())
    )
    monkeypatch.setenv("SLURM_CONF", str(home / "slurm.conf"))
    shell("mungekey", "--create", f"--keyfile={home}/munge.key")
    files = {
        "socket": "munge.socket",
        "key-file": "munge.key",
        "pid-file": "munge.pid",
        "seed-file": "munge.seed",
    }
    services.start("munged", "--foreground", *(f"--{option}={home / name}" for option, name in files.items()))
    services.wait_until((home / "munge.socket").exists)
    services.start("slurmctld", "-D")
    services.start("slurmd", "-D")
    services.wait_until(lambda: "idle" in subprocess.run(["sinfo"], capture_output=True, text=True).stdout)
    services.callback(subprocess.run, ["scancel", "--me", "--signal=KILL"])


def test_slurm(assert_like_serial, slurm, services, home):
    assert_like_serial("hydra/launcher=submitit_slurm")
    services.wait_until(lambda: (home / "completed.txt").read_text().count("JobState=COMPLETED") == 4)


def test_a_lost_slurm_job_costs_no_sibling_and_only_it_is_submitted_again(slurm, store, services, home):
    Path("stalling.py").write_text(STALLING)
    (home / "sacct").write_text(SACCT)
    (home / "sacct").chmod(0o755)
    variables = environment(PATH=f"{home}{os.pathsep}{environment()['PATH']}")
    settings = quick("model._target_=stalling.Stalling", "model.C=1,2,3,4", "hydra/launcher=submitit_slurm")

    def run_until_it_waits():
        command = ["chestlab", "train", "-m", *settings]
        process = subprocess.Popen(command, env=variables, stdout=subprocess.PIPE, text=True)
        services.callback(process.kill)
        assert any(line.startswith("Waiting for 3 job(s)") for line in process.stdout)
        return process

    first = run_until_it_waits()  # one job is lost, two run and one is in the queue
    first.kill()
    first.wait()
    second = run_until_it_waits()
    Path("go").touch()
    said, _ = second.communicate()
    assert (second.returncode, said.count("kept ")) == (0, 3)
    (sweep,) = search(store, {tags.KIND: "train"})
    assert sorted((run.params["model.C"], run.status) for run in sweep.children()) == [
        ("1", "FINISHED"),
        ("1", "KILLED"),
        *((value, "FINISHED") for value in "234"),
    ]
    services.wait_until(lambda: not shell("squeue", "--noheader"))
    assert (home / "completed.txt").read_text().count("JobState=") == 5


def test_a_dask_scheduler_without_chestlab_is_named(services, capsys):
    without = (
        "import sys; sys.modules['chestlab'] = None; from distributed.cli.dask_scheduler import main; main()"
    )
    port = services.free_port()
    services.start(sys.executable, "-c", without, f"--port={port}", *DASK_ON_LOOPBACK)
    services.wait_for(port)
    assert main(["train", *quick(f"dask=tcp://127.0.0.1:{port}")]) == 2
    assert "cannot import chestlab on its scheduler" in capsys.readouterr().err


def test_dask(assert_like_serial, services):
    from distributed import Client

    address = f"tcp://127.0.0.1:{(port := services.free_port())}"
    services.start("dask", "scheduler", f"--port={port}", *DASK_ON_LOOPBACK)
    services.wait_for(port)
    for _ in range(2):
        services.start("dask", "worker", address, "--nthreads=1", "--no-nanny", *DASK_ON_LOOPBACK)
    with Client(address) as client:
        client.wait_for_workers(2, timeout=120)
        assert_like_serial(f"dask={address}")
        assert (
            list(client.run(lambda dask_worker: dask_worker.state.executed_count > 0).values()) == [True] * 2
        )
        pools = [pool for worker in client.run(threadpool_info).values() for pool in worker]
        assert {pool["num_threads"] for pool in pools if pool["user_api"] == "blas"} == {1}


def test_a_team_server_on_postgresql(assert_like_serial, services, home, monkeypatch):
    on_debian = Path("/usr/lib/postgresql").glob("*/bin/initdb")
    programs = Path(max(on_debian, default=None) or shutil.which("initdb")).resolve().parent
    user = "postgres" if os.geteuid() == 0 else None  # PostgreSQL refuses to run as root
    (data := home / "data").mkdir()
    if user:
        shutil.chown(data, user)
    subprocess.run(
        [programs / "initdb", "--username=mlflow", "--auth=trust", data], user=user, cwd=home, check=True
    )
    database, web = services.free_port(), services.free_port()
    services.start(
        programs / "postgres", "-D", data, "-h", "127.0.0.1", "-p", database, "-k", data, user=user, cwd=home
    )
    services.wait_until(
        lambda: not subprocess.call([programs / "pg_isready", "-h", "127.0.0.1", "-p", str(database)])
    )
    backend = f"postgresql+psycopg2://mlflow@127.0.0.1:{database}/postgres"
    stores = [f"--backend-store-uri={backend}", f"--artifacts-destination={home}/artifacts"]
    services.start(
        "mlflow",
        "server",
        *stores,
        "--host=127.0.0.1",
        f"--port={web}",
        "--workers=1",
        MLFLOW_SERVER_ENABLE_JOB_EXECUTION="false",
    )
    services.wait_for(web)
    monkeypatch.setenv("MLFLOW_TRACKING_URI", f"http://127.0.0.1:{web}")
    services.wait_until(
        lambda: subprocess.run(["chestlab", "ui"], env=environment(), capture_output=True).returncode == 0
    )

    assert_like_serial()
    assert not Path("mlruns/mlflow.db").exists()
    assert len(list((home / "artifacts").rglob("predictions.csv"))) == 4
    score = chestlab.load_model("models:/simulated_cough@champion").predict(simulated_file()).score

    store = open_store()
    assert_stores_any_text(store)
    old = register_inside_run(store, *store.client.search_model_versions())
    long_named = chestlab.train(*quick(f"dataset.name={'n' * 7000}")).model
    collect_every_run(store, backend)
    assert not list((home / "artifacts").rglob("predictions.csv"))
    for model in ("models:/simulated_cough@champion", old):
        assert chestlab.load_model(model).predict(simulated_file()).score == score
    assert chestlab.load_model(long_named).card.dataset == "n" * 7000
    plain = "import mlflow; mlflow.pyfunc.load_model('models:/simulated_cough@champion')"
    shell(sys.executable, "-c", plain)
