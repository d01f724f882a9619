"""The MLflow UI on the workspace's store."""

import socket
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
