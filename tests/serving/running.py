"""A small model trained on simulated coughs, and a real server for it on loopback."""

import threading
from contextlib import chdir, contextmanager

import uvicorn

from chestlab.segmenters import Hysteresis
from chestlab.serving.app import create_app
from chestlab.serving.server import listen
from chestlab.serving.settings import Settings
from tests.support import evaluate, pipeline, simulated_file, simulated_study


def train(folder):
    """A screener and one of its recordings."""
    with chdir(folder):
        study = simulated_study(subjects=24)
        return evaluate(study, pipeline(segmenter=Hysteresis())).screener, simulated_file()


@contextmanager
def running(screener, **changes):
    """Yield the server's address."""
    settings = Settings(port=0, **changes)
    server = uvicorn.Server(uvicorn.Config(create_app(screener, settings), log_level="warning"))
    with listen(settings) as listener:
        thread = threading.Thread(target=server.run, args=([listener],), daemon=True)
        address = f"http://127.0.0.1:{listener.getsockname()[1]}"
        thread.start()
        try:
            yield address
        finally:
            server.should_exit = True
            thread.join()
