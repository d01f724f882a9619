"""Each engine for real, on loopback."""

import getpass
import os
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path

import pytest
from threadpoolctl import threadpool_info

import chestlab
from tests.support import environment, shell, simulated_file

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


@pytest.fixture
def home(services):
    """A short path, as sockets need, that a service's own user can reach."""
    folder = Path(services.enter_context(tempfile.TemporaryDirectory()))
    folder.chmod(0o755)
    return folder


def test_joblib(assert_like_serial):
    assert_like_serial("hydra/launcher=joblib")


def test_slurm(assert_like_serial, services, home, monkeypatch):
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

    assert_like_serial("hydra/launcher=submitit_slurm")
    services.wait_until(lambda: (home / "completed.txt").read_text().count("JobState=COMPLETED") == 4)


def test_dask(assert_like_serial, services):
    from distributed import Client

    address = f"tcp://127.0.0.1:{(port := services.free_port())}"
    local = ["--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0"]
    services.start("dask", "scheduler", f"--port={port}", *local)
    services.wait_for(port)
    for _ in range(2):
        services.start("dask", "worker", address, "--nthreads=1", "--no-nanny", *local)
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
    stores = [
        f"--backend-store-uri=postgresql+psycopg2://mlflow@127.0.0.1:{database}/postgres",
        f"--artifacts-destination={home}/artifacts",
    ]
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
    assert len(list((home / "artifacts").rglob("MLmodel"))) == 4
    assert chestlab.load_model("models:/simulated_cough@champion").predict(simulated_file()).status == "ok"
