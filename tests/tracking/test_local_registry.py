import shutil
from pathlib import Path

import pytest

from chestlab import InputError, load_model
from chestlab.tracking.local_registry import folder_of_version


def test_a_version_is_found_as_mlflow_finds_it_or_left_to_mlflow(store, workspace, monkeypatch):
    client, folders = store.client, [workspace / "mlruns" / name for name in ("first", "sécond one", "third")]
    client.create_registered_model("heart")
    for folder in folders:
        folder.mkdir()
        (folder / "MLmodel").touch()
        client.create_model_version("heart", folder.as_uri())
    client.set_registered_model_alias("heart", "champion", "2")
    client.delete_model_version("heart", "3")
    assert [folder_of_version(f"models:/heart{end}") for end in ("/1", "@champion")] == folders[:2]
    for uri in ("models:/heart/3", "models:/heart@challenger", "models:/lung@champion"):
        assert folder_of_version(uri) is None
        with pytest.raises(InputError, match="The registry has: models:/heart@champion"):
            load_model(uri)

    with monkeypatch.context() as patch:
        patch.setenv("MLFLOW_TRACKING_URI", "sqlite:///other.db")
        assert folder_of_version("models:/heart/1") is None
    shutil.copytree("mlruns", "copy/mlruns")
    monkeypatch.chdir(Path("copy"))
    assert folder_of_version("models:/heart/1") is None  # its paths still lead to the original
