import os
import shutil
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("quick", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("quick")

CORPORA = Path(folder).resolve() if (folder := os.environ.get("CHESTLAB_CORPORA")) else None


@pytest.fixture(scope="session")
def corpora():
    """The folder of real corpora."""
    if CORPORA is None:
        pytest.skip("needs real recordings: set CHESTLAB_CORPORA to the folder of corpora")
    return CORPORA


@pytest.fixture(autouse=True)
def workspace(tmp_path, monkeypatch):
    """Every test runs in its own empty workspace, whatever the shell has set."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("MLFLOW_TRACKING_URI", raising=False)
    if CORPORA is not None:
        monkeypatch.setenv("CHESTLAB_CORPORA", str(CORPORA))
    return tmp_path


@pytest.fixture(autouse=True)
def small_baseline(monkeypatch):
    """Its forest would otherwise be most of a small study's time."""
    monkeypatch.setattr("chestlab.evaluation.shortcut.TREES", 15)


@pytest.fixture(scope="session")
def empty_store(tmp_path_factory):
    from chestlab.tracking.store import open_store

    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder := tmp_path_factory.mktemp("empty"))
        patch.delenv("MLFLOW_TRACKING_URI", raising=False)
        open_store()
    return folder / "mlruns"


@pytest.fixture
def store(workspace, empty_store):
    """The workspace's MLflow store, copied from a made one, since creating its tables takes seconds."""
    from chestlab.tracking.store import open_store

    shutil.copytree(empty_store, workspace / "mlruns")
    return open_store()
