"""`chestlab ui` and the real MLflow server behind it."""

import socket
import subprocess
import time
from contextlib import contextmanager, suppress

import httpx
import psutil
import pytest

from chestlab.cli import main
from chestlab.tracking.store import open_store
from tests.support import environment

pytestmark = pytest.mark.scale


@contextmanager
def ui(**settings):
    """Yield its address. SIGTERM must then end it and all that it started."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    command = psutil.Popen(
        ["chestlab", "ui", "--port", str(port)], env=environment(**settings), stdout=subprocess.DEVNULL
    )
    try:
        deadline = time.monotonic() + 300
        while command.poll() is None and time.monotonic() < deadline:
            with suppress(httpx.TransportError):
                httpx.get(f"http://127.0.0.1:{port}/health")
                break
            time.sleep(0.5)
        servers = command.children(recursive=True)
        yield f"http://127.0.0.1:{port}"
    finally:
        command.terminate()
    assert command.wait(60) == 0
    with socket.socket() as probe:
        assert probe.connect_ex(("127.0.0.1", port)) != 0
    assert servers
    assert not servers[0].is_running()


def test_the_ui_serves_the_files_of_a_workspace_with_any_name(workspace, monkeypatch):
    (folder := workspace / "Ana's 50%20 study? #1").mkdir()
    monkeypatch.chdir(folder)
    store = open_store()
    run_id = store.client.create_run(store.experiment_id).info.run_id
    store.client.log_text(run_id, "a wheeze", "note.txt")
    with ui() as address:
        reply = httpx.get(
            f"{address}/get-artifact", params={"run_id": run_id, "path": "note.txt"}, timeout=60
        )
    assert reply.text == "a wheeze"


def test_a_server_that_allows_other_hosts_only_names_its_flag(store, monkeypatch, capsys):
    with ui(MLFLOW_SERVER_ALLOWED_HOSTS="mlflow.example") as address:
        monkeypatch.setenv("MLFLOW_TRACKING_URI", address)
        assert main(["report"]) == 2
    assert f"--allowed-hosts {address.removeprefix('http://')}" in capsys.readouterr().err
