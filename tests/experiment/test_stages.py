"""What the data stage tells DVC. Each test calls the stage as DVC would, in this process."""

import importlib
import json
import shutil
import sys
import tarfile
from pathlib import Path

import hydra
import numpy as np
import pytest
import soundfile
import yaml
from omegaconf import OmegaConf

from chestlab import workspace as places
from chestlab.cli import main
from chestlab.components import identity
from chestlab.experiment.config import compose
from chestlab.experiment.snapshot import read_snapshot
from chestlab.representations import Spectral
from chestlab.tracking.location import store_folder
from tests.support import ROOT

CLINIC = ["dataset=manifest", "dataset.path=clinic.csv", "dataset.positive=ill"]
OWN = """
import dataclasses
from helpers_of_mine import scale

@dataclasses.dataclass
class Mine:
    weights: str = "weights.txt"
    kind = "vector"

    def extract(self, clip):
        return scale(clip.samples[:3], "bias.npy")
"""


@pytest.fixture(autouse=True)
def clinic(monkeypatch):
    """A workspace whose sheet git tracks, and whose recordings it does not."""
    monkeypatch.delenv("CHESTLAB_CORPORA", raising=False)
    assert main(["init", "."]) == 0
    rows = ["path,label,subject,age,murmur"]
    for number, label in enumerate(["ill", "well", "unsure"]):
        soundfile.write(f"data/raw/{number}.wav", np.full(800, number / 10), 8000)
        rows.append(f"data/raw/{number}.wav,{label},p{number},{40 + number},yes")
    Path("clinic.csv").write_text("\n".join(rows))


@pytest.fixture
def own(monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    Path("mine.py").write_text(OWN)
    Path("helpers_of_mine.py").write_text("scale = max")
    Path("weights.txt").write_text("1")
    np.save("bias.npy", 1)
    Path("conf/representation/mine.yaml").write_text("_target_: mine.Mine")
    importlib.invalidate_caches()
    yield [*CLINIC, "representation=mine", "+representation.weights=weights.txt"]
    for module in ("mine", "helpers_of_mine"):
        sys.modules.pop(module, None)


def data_stage(*overrides):
    Path("params.yaml").write_text(yaml.safe_dump(compose(overrides)))
    return main(["stage", "data"])


def files(folder):
    return {file: file.read_bytes() for file in Path(folder).rglob("*") if file.is_file()}


def test_without_raw_data_the_corpus_stays_as_it_is_and_answers_new_questions():
    assert data_stage(*CLINIC) == 0
    before = files("data/corpus")
    shutil.rmtree("data/raw")
    assert data_stage(*CLINIC) == 0
    assert files("data/corpus") == before

    question = ["dataset.positive=null", "dataset.covariates=[age]", "dataset.name=new"]
    assert data_stage(*CLINIC[:2], *question, "dataset.classes=[well,{other:[ill,unsure]}]") == 0
    copy = read_snapshot("data/corpus")
    assert (copy.name, copy.classes, copy.covariates) == (
        "new",
        ["well", {"other": ["ill", "unsure"]}],
        ["age"],
    )
    assert data_stage(*CLINIC[:2], *question, "dataset.findings=[murmur]") == 0
    copy = read_snapshot("data/corpus")
    assert (copy.findings, copy.classes) == (["murmur"], None)
    assert [recording.metadata["age"] for recording in copy.read().recordings] == ["40", "41", "42"]


def test_the_corpus_never_stands_in_for_other_or_faulty_data(capsys):
    def refused(*overrides):
        assert data_stage(*overrides) == 2
        assert Path("data/corpus/corpus.json").read_bytes() == index
        return capsys.readouterr().err

    assert data_stage(*CLINIC) == 0
    index, sheet = Path("data/corpus/corpus.json").read_bytes(), Path("clinic.csv").read_text()
    Path("clinic.csv").unlink()
    assert "clinic.csv" in refused(*CLINIC)  # the recordings are here, so this is the owner's mistake

    shutil.rmtree("data/raw")
    assert "have changed: path" in refused("dataset=manifest", "dataset.path=other.csv")
    Path("clinic.csv").write_text(sheet.replace("unsure", "ill"))
    assert "have changed: clinic.csv" in refused(*CLINIC)
    Path("clinic.csv").write_text(sheet)
    next(Path("data/corpus").rglob("*.wav")).write_bytes(b"")
    assert "dvc pull" in refused(*CLINIC)


def test_a_colleague_who_can_see_the_owners_files_is_still_served_by_the_corpus(workspace, monkeypatch):
    assert main(["init", "owner"]) == 0
    monkeypatch.chdir("owner")
    outside = ["dataset=manifest", "dataset.path=../clinic.csv"]
    assert data_stage(*outside) == 0
    expected = files("data/corpus")
    shutil.copytree(".", clone := workspace / "far/clone", ignore=shutil.ignore_patterns(".chestlab"))
    monkeypatch.chdir(clone)
    assert data_stage(*outside) == 0
    assert files("data/corpus") == expected


def test_the_copies_are_not_taken_for_raw_data():
    Path("clinic.csv").write_text(Path("clinic.csv").read_text().replace("data/raw/", ""))
    assert data_stage(*CLINIC) == 0
    expected = files("data/corpus")
    assert data_stage(*CLINIC) == 0
    assert files("data/corpus") == expected
    shutil.rmtree("data/raw")
    assert data_stage(*CLINIC) == 0
    assert files("data/corpus") == expected


def test_the_corpus_follows_the_raw_data():
    assert data_stage(*CLINIC) == 0
    Path("clinic.csv").write_text("\n".join(Path("clinic.csv").read_text().splitlines()[:-1]))
    soundfile.write("data/raw/0.wav", np.full(800, 0.5), 8000)
    assert data_stage(*CLINIC) == 0
    copies = {file.name: file.read_bytes() for file in Path("data/corpus").rglob("*.wav")}
    assert copies == {name: Path("data/raw", name).read_bytes() for name in ("0.wav", "1.wav")}


def test_a_test_corpus_is_versioned_too():
    test = ["dataset@evaluation.test=manifest", "evaluation.test.path=clinic.csv"]
    overrides = [*CLINIC, "evaluation=cross_corpus", *test]
    assert data_stage(*overrides) == 0
    shutil.rmtree("data/raw")
    assert data_stage(*overrides) == 0
    assert len(read_snapshot("data/corpus/test").read().recordings) == 3


@pytest.mark.parametrize("file", ["mine.py", "helpers_of_mine.py", "weights.txt", "bias.npy"])
def test_an_edit_to_ones_own_code_or_weights_reaches_dvc_and_the_cache(own, file):
    assert data_stage(*own) == 0
    before, key = files("data/revisions"), identity(sys.modules["mine"].Mine())
    assert data_stage(*own) == 0
    assert files("data/revisions") == before
    Path(file).write_bytes(Path(file).read_bytes() + b"\n")
    assert data_stage(*own) == 0
    changed = {file.stem for file, content in files("data/revisions").items() if content != before[file]}
    assert changed == {"features", "train"}
    assert identity(sys.modules["mine"].Mine()) != key


def test_a_new_version_of_one_of_ours_reaches_dvc(monkeypatch):
    assert data_stage(*CLINIC, "representation=mfcc") == 0
    before = Path("data/revisions/features.json").read_text()
    monkeypatch.setattr(Spectral, "version", 99, raising=False)
    assert data_stage(*CLINIC, "representation=mfcc") == 0
    assert Path("data/revisions/features.json").read_text() != before


def test_a_queued_experiment_finds_the_workspaces_data_weights_and_store(own, workspace, monkeypatch):
    assert data_stage(*own) == 0
    expected = files("data/corpus") | files("data/revisions")
    (copy := workspace / ".dvc/tmp/exps/queued").joinpath(".dvc").mkdir(parents=True)
    for name in ("params.yaml", "dvc.yaml"):
        shutil.copy(name, copy)
    monkeypatch.setenv("DVC_ROOT", str(workspace))
    monkeypatch.chdir(copy)
    assert main(["stage", "data"]) == 0
    assert files("data/corpus") | files("data/revisions") == expected
    assert store_folder() == workspace / "mlruns"

    (other := workspace / "other").joinpath(".dvc").mkdir(parents=True)
    monkeypatch.chdir(other)
    assert places.home() == other


def as_dvc_composes(*overrides):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(places, "conf_folders", list)  # DVC knows nothing of the packaged configs
        with hydra.initialize_config_dir(str(Path("last_run").absolute())):
            return OmegaConf.to_container(hydra.compose("start", list(overrides)), resolve=True)


def test_an_experiment_starts_from_the_last_run():
    assert as_dvc_composes() == compose([])
    last = [*CLINIC, "model=logistic", "model.C=5", "metrics.bootstrap=7"]
    assert data_stage(*last, "jobs=1") == 0
    assert as_dvc_composes() == compose(last)
    assert as_dvc_composes("model=lda") == compose([*CLINIC, "model=lda", "metrics.bootstrap=7"])
    assert as_dvc_composes("experiment=tena2022")["dataset"]["name"] == "covid19_cough"
    assert as_dvc_composes("~experiment") == compose([])

    config = Path("conf/config.yaml")
    config.write_text(config.read_text().replace("seed: 0", "seed: 3"))
    assert main(["stage", "data"]) == 0
    assert as_dvc_composes()["seed"] == 3


def test_a_corpus_of_format_1_serves_a_colleague_after_the_upgrade():
    assert data_stage(*CLINIC) == 0
    index = json.loads((file := Path("data/corpus/corpus.json")).read_text())
    del index["source"]
    file.write_text(json.dumps(index | {"format_version": 1}))
    stage = {"params": {"params.yaml": {"dataset": compose(CLINIC)["dataset"]}}}
    Path("dvc.lock").write_text(yaml.safe_dump({"stages": {"data": stage}}))
    shutil.rmtree("data/raw")
    assert data_stage("dataset=manifest", "dataset.path=other.csv") == 2
    assert data_stage(*CLINIC) == 0


def test_a_stored_corpus_of_format_2_opens():
    with tarfile.open(ROOT / "tests/fixtures/corpus-2.tar.gz") as archive:
        archive.extractall(filter="data")
    copy = read_snapshot("data/corpus")
    assert (copy.simulated, copy.covariates) == (True, ["site"])
    assert [recording.path.is_file() for recording in copy.read().recordings] == [True] * 2
