from pathlib import Path

import mlflow.pyfunc
import pytest
import yaml

from chestlab.tracking import pyfunc
from tests.serving.running import train


def read(path):
    """The YAML without what differs between saves, and without the versions of the build tools."""
    content = yaml.safe_load(Path(path).read_text().replace("pip<=", "pip #").replace("==", " #"))
    content.get("flavors", {}).get("python_function", {}).setdefault("code", None)
    return {key: value for key, value in content.items() if key not in ("model_uuid", "utc_time_created")}


@pytest.mark.filterwarnings("ignore:.*input example")
def test_a_model_folder_is_what_mlflow_itself_would_write(workspace):
    pyfunc.save_model(train(workspace)[0], ours := Path("ours"))
    mlflow.pyfunc.save_model(
        theirs := Path("theirs"),
        loader_module=pyfunc.__name__,
        data_path="ours/data/screener",
        signature=pyfunc.SIGNATURE,
        pip_requirements="ours/requirements.txt",
    )
    assert {f.relative_to(ours) for f in ours.rglob("*")} == {
        f.relative_to(theirs) for f in theirs.rglob("*")
    }
    assert (ours / "requirements.txt").read_text() == (theirs / "requirements.txt").read_text()
    for name in ("MLmodel", "conda.yaml", "python_env.yaml"):
        assert read(ours / name) == read(theirs / name)
