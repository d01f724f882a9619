"""The MLflow UI on the workspace's store."""

import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Callable

from chestlab.errors import InputError
from chestlab.tracking.store import Store

HOST = "127.0.0.1"


def runs_page(store: Store, server: str, view: str | None = None) -> str:
    """The table of runs, as the saved ``view`` has it. Without the mode, the UI opens on its GenAI pages."""
    query = "workflowType=machine_learning" + (f"&viewStateShareKey={view}" if view else "")
    return f"{server.rstrip('/')}/#/experiments/{store.experiment_id}/runs?{query}"


def server_command(store: Store, port: int) -> list[str]:
    try:
        socket.create_server((HOST, port)).close()
    except (OSError, OverflowError) as error:
        raise InputError(f"Port {port} cannot be used ({error}). Choose another with --port.") from error
    options = {"backend-store-uri": store.uri, "host": HOST, "port": port, "workers": 1}
    options["uvicorn-opts"] = "--log-level warning"  # or it prints a line for each request
    return [
        sys.executable,
        "-m",
        "mlflow",
        "server",
        "--no-serve-artifacts",
        *(f"--{k}={v}" for k, v in options.items()),
    ]


def run_server(command: list[str], port: int, when_ready: Callable[[], object]) -> int:
    """Serve until Ctrl-C or SIGTERM, and return the exit status."""
    # MLflow's job workers serve features that we do not use.
    server = subprocess.Popen(command, env={"MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false", **os.environ})
    earlier_handler = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        while server.poll() is None and not _is_listening(port):
            time.sleep(0.2)
        if server.poll() is None:
            when_ready()
        return server.wait()
    except KeyboardInterrupt:
        return 0
    finally:
        server.terminate()
        server.wait()
        signal.signal(signal.SIGTERM, earlier_handler)


def _is_listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((HOST, port)) == 0
