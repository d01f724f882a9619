from importlib import metadata
from pathlib import Path

import pytest

import chestlab
from chestlab.tracking import pyfunc
from tests.serving.running import train


@pytest.mark.filterwarnings("error::UserWarning:mlflow")
def test_a_model_folder_holds_the_screener_and_its_environment_and_nothing_of_the_workspace(workspace):
    Path("pyproject.toml").write_text('[project]\nname = "study"\n')
    Path("uv.lock").write_text("version = 1\n")
    screener = train(workspace)[0]
    for _ in range(2):  # a second save replaces the first
        pyfunc.save_model(screener, folder := Path("model"))

    names = {path.name for path in folder.iterdir()}
    assert names == {
        "MLmodel",
        "conda.yaml",
        "python_env.yaml",
        "requirements.txt",
        "Dockerfile",
        "code",
        "data",
    }
    assert f"numpy=={metadata.version('numpy')}" in (folder / "requirements.txt").read_text().split()
    assert chestlab.load_model(folder / "data/screener").card.metrics == screener.card.metrics
