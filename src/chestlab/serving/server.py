"""Running the app on a socket."""

import socket

import numpy as np
import uvicorn

from chestlab.audio import Audio
from chestlab.errors import InputError
from chestlab.screener.screener import Screener
from chestlab.serving.app import create_app
from chestlab.serving.settings import Settings


def listen(settings: Settings) -> socket.socket:
    family = socket.AF_INET6 if ":" in settings.host else socket.AF_INET
    try:
        listener = socket.create_server((settings.host, settings.port), family=family)
    except OSError as error:
        raise InputError(
            f"Cannot listen on {settings.host}:{settings.port}: {error.strerror}. Change --port or --host."
        ) from error
    # Connections inherit this. Without it, each answer waits 40 ms between its head and its body.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def serve(screener: Screener, settings: Settings, listener: socket.socket) -> None:
    """Answer requests until interrupted."""
    _warm_up(screener, settings)
    app = create_app(screener, settings)
    host = f"[{settings.host}]" if ":" in settings.host else settings.host
    print(f"Serving {screener.card.dataset} on http://{host}:{listener.getsockname()[1]}/ (Ctrl-C stops it).")
    print(screener.card.notice, flush=True)
    config = uvicorn.Config(app, log_level="warning", server_header=False, timeout_graceful_shutdown=5)
    uvicorn.Server(config).run([listener])


def _warm_up(screener: Screener, settings: Settings) -> None:
    """Pay for lazy imports and compilation now, and not in the first request."""
    time = np.arange(32_000) / 16_000
    bursts = np.random.default_rng(0).normal(0, 0.2, len(time)) * np.sin(np.pi * time) ** 8
    screener.predict(Audio(bursts.astype(np.float32), 16_000), settings.covariates)
