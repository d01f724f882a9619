import sys
import zipfile
from dataclasses import replace
from importlib import metadata

import mlflow.pyfunc
import pytest

from chestlab import InputError, load_model, models, representations, segmenters
from chestlab.portable.needs import needs_of
from chestlab.portable.wheel import write_wheel
from chestlab.screener.classifier import Classifier
from chestlab.screener.extraction import Extractor
from chestlab.tracking.pyfunc import save_model
from tests.portable.studies import saved, saved_with_own_code_and_weights

HEAVY = {"torch", "pytorch-lightning", "opensmile", "numba", "scikit-learn", "skops", "pandas", "mlflow"}


def contents(folder):
    return {file.relative_to(folder): file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def test_a_folder_is_small_and_lists_only_what_its_pipeline_uses(workspace):
    folder, recording, score = saved()
    pins = dict(line.split("==") for line in (folder / "requirements.txt").read_text().split())
    assert pins.keys() & {*HEAVY, "chestlab"} == {"scikit-learn", "skops", "pandas", "mlflow"}
    assert pins["soxr"] == metadata.version("soxr")
    assert sum(map(len, (before := contents(folder)).values())) < 1_200_000

    assert mlflow.pyfunc.load_model(folder).predict({"audio": [recording.read_bytes()]}).score[0] == score
    assert contents(folder) == before  # or DVC and output= would take it for edited
    save_model(screener := load_model(folder), workspace / "again")
    assert contents(workspace / "again" / "code") == contents(folder / "code")

    def needs(segmenter, representation, model):
        head = replace(screener.heads[0], classifier=Classifier(None, None, model))
        return needs_of(replace(screener, extractor=Extractor(segmenter, representation), heads=[head]))

    whole, frames = segmenters.Whole(), representations.HeartMel()
    assert needs(whole, frames, models.CycleNet()).packages & HEAVY == set()
    assert needs(whole, frames, models.Cnn()).packages & HEAVY == {
        "torch",
        "pytorch-lightning",
        "scikit-learn",
    }
    assert "opensmile" in needs(whole, representations.OpenSmile(), models.CycleNet()).packages
    assert "numba" in needs(segmenters.Emd(), frames, models.CycleNet()).packages
    write_wheel(needs(segmenters.HeartNet(), frames, models.CycleNet()), wheel := workspace / "heart.whl")
    weights = [name for name in zipfile.ZipFile(wheel).namelist() if name.endswith(".safetensors")]
    assert weights == [f"chestlab/neural/weights/{segmenters.HeartNet().weights_file.name}"]


def test_a_users_own_code_and_weights_travel_and_run_only_when_trusted(monkeypatch):
    folder, recording, score = saved_with_own_code_and_weights(monkeypatch)
    assert "pyyaml==" in (folder / "requirements.txt").read_text().lower()
    with pytest.raises(InputError, match="--trust"):
        load_model(folder)
    assert "clinic_code" not in sys.modules
    assert load_model(folder, trust=True).predict(recording).score == score
