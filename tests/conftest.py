import os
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
