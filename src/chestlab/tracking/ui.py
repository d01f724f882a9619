"""The MLflow UI on the workspace's store."""

import os
import signal
import socket
import subprocess
import sys

from chestlab.errors import InputError
from chestlab.tracking.store import Store

HOST = "127.0.0.1"


def runs_page(store: Store, server: str) -> str:
    return f"{server.rstrip('/')}/#/experiments/{store.experiment_id}/runs"


def server_command(store: Store, port: int) -> list[str]:
    try:
        socket.create_server((HOST, port)).close()
    except (OSError, OverflowError) as error:
        raise InputError(f"Port {port} cannot be used ({error}). Choose another with --port.") from error
    options = {"backend-store-uri": store.uri, "host": HOST, "port": port, "workers": 1}
    return [
        sys.executable,
        "-m",
        "mlflow",
        "server",
        "--no-serve-artifacts",
        *(f"--{k}={v}" for k, v in options.items()),
    ]


def run_server(command: list[str]) -> int:
    """Serve until Ctrl-C or SIGTERM, and return the exit status."""
    # MLflow's job workers serve features that we do not use.
    server = subprocess.Popen(command, env={"MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false", **os.environ})
    earlier_handler = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        return server.wait()
    except KeyboardInterrupt:
        server.terminate()
        server.wait()
        return 0
    finally:
        signal.signal(signal.SIGTERM, earlier_handler)
