import socket
import subprocess
import time
from contextlib import ExitStack
from pathlib import Path

import pandas as pd
import pytest

from chestlab.tracking import tags
from chestlab.tracking.runs import search
from chestlab.tracking.store import open_store
from tests.support import environment, quick, shell

SWEEP = ["chestlab", "train", "-m", *quick("balancer=none,smote", "model=logistic,lda")]


class Services(ExitStack):
    """Servers on loopback, each ended by its own process id when the test is over."""

    @staticmethod
    def free_port():
        with socket.create_server(("127.0.0.1", 0)) as server:
            return server.getsockname()[1]

    def start(self, *command, user=None, cwd=None, **variables):
        process = subprocess.Popen(list(map(str, command)), env=environment(**variables), user=user, cwd=cwd)
        self.callback(process.wait, timeout=60)
        self.callback(process.terminate)

    @staticmethod
    def wait_until(ready):
        deadline = time.monotonic() + 120
        while not ready():
            assert time.monotonic() < deadline, "the service did not start"
            time.sleep(0.3)

    def wait_for(self, port):
        def listening():
            with socket.socket() as probe:
                return probe.connect_ex(("127.0.0.1", port)) == 0

        self.wait_until(listening)


@pytest.fixture
def services():
    with Services() as running:
        yield running


def predictions_of_the_one_sweep():
    store = open_store()
    (sweep,) = search(store, {tags.KIND: "train"})
    (version,) = store.client.search_model_versions()
    assert store.client.get_model_version_by_alias(version.name, "champion").run_id == sweep.tags[tags.WINNER]
    assert [run.status for run in (sweep, *sweep.children())] == ["FINISHED"] * 5
    return {run.name: pd.read_csv(run.download("predictions.csv", Path(run.id))) for run in sweep.children()}


@pytest.fixture(scope="session")
def serial(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("serial"))
        patch.delenv("MLFLOW_TRACKING_URI", raising=False)
        shell(*SWEEP)
        return predictions_of_the_one_sweep()


@pytest.fixture
def assert_like_serial(serial):
    """Runs the sweep with more overrides: it must give the same predictions, one parent and one champion."""

    def check(*overrides):
        shell(*SWEEP, *overrides)
        found = predictions_of_the_one_sweep()
        assert found.keys() == serial.keys()
        for name, expected in serial.items():
            pd.testing.assert_frame_equal(found[name], expected, check_exact=True)

    return check
