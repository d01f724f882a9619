import json
import pickletools
from dataclasses import dataclass

import numpy as np
import pytest
from sklearn.ensemble import ExtraTreesClassifier, RandomForestClassifier
from sklearn.linear_model import LogisticRegression

from chestlab import Audio, InputError, load_model, read_audio, shipped
from chestlab.evaluation import GroupedKFold
from chestlab.models import MurmurNet
from chestlab.representations import HeartMel
from chestlab.screener.storage import save_screener
from tests.support import evaluate, pipeline, simulated_file, simulated_study


def saved(folder, **parts):
    study = simulated_study(subjects=20)
    save_screener(evaluate(study, pipeline(**parts)).screener, folder)
    return folder


@pytest.fixture
def folder(workspace):
    return saved(workspace / "model")


def edit(folder, **changes):
    config = folder / "screener.json"
    config.write_text(json.dumps(json.loads(config.read_text()) | changes))


def test_no_file_is_a_pickle(folder):
    assert {file.name for file in folder.iterdir()} == {
        "screener.json",
        "arrays.safetensors",
        "estimators.skops",
    }
    for file in folder.iterdir():
        with pytest.raises(ValueError):
            list(pickletools.genops(file.read_bytes()))


@pytest.mark.parametrize(
    "target", ["pathlib.Path", "chestlab.files.write_text", "chestlab.segmenters.whole.dataclass"]
)
def test_a_folder_cannot_name_code_to_run(folder, target):
    edit(folder, segmenter={"_target_": target})
    with pytest.raises(InputError, match="--trust"):
        load_model(folder)


@dataclass
class Loudness:
    kind = "vector"

    def extract(self, clip):
        return np.array([clip.samples.std(), clip.samples.max()])


class OwnModel(LogisticRegression):
    pass


@pytest.mark.parametrize("parts", [{"representation": Loudness()}, {"model": OwnModel()}])
def test_a_users_class_needs_trust(workspace, parts):
    folder = saved(workspace / "model", **parts)
    with pytest.raises(InputError, match="outside chestlab"):
        load_model(folder)
    assert 0 < load_model(folder, trust=True).predict(simulated_file()).score < 1


@pytest.mark.parametrize("kind", [RandomForestClassifier, ExtraTreesClassifier])
def test_a_forest_comes_back_tree_for_tree(workspace, kind):
    study = simulated_study(subjects=20)
    save_screener(screener := evaluate(study, pipeline(model=kind(7))).screener, workspace)
    fitted, loaded = (own.heads[0].classifier.model for own in (screener, load_model(workspace)))
    rows = np.random.default_rng(0).standard_normal((50, fitted.n_features_in_))
    assert len(fitted.estimators_) == 7
    for before, after in zip(fitted.estimators_, loaded.estimators_, strict=True):
        assert (before.get_params(), before.get_depth()) == (after.get_params(), after.get_depth())
        np.testing.assert_array_equal(before.predict_proba(rows), after.predict_proba(rows))
    np.testing.assert_array_equal(fitted.feature_importances_, loaded.feature_importances_)


def test_a_newer_format_asks_for_an_upgrade(folder):
    edit(folder, format_version=99)
    with pytest.raises(InputError, match="Upgrade chestlab"):
        load_model(folder)


@pytest.mark.parametrize("name", ["screener.json", "arrays.safetensors", "estimators.skops"])
def test_a_damaged_model_is_named(folder, name):
    (folder / name).write_bytes((folder / name).read_bytes()[:50])
    with pytest.raises(InputError, match="damaged"):
        load_model(folder)


def test_what_cannot_be_judged_gets_a_status_and_no_score(folder):
    screener = load_model(folder)
    for sound, status in [("nowhere.wav", "missing"), (b"not audio" * 99, "unreadable")]:
        answer = screener.predict(sound)
        assert (answer.status, answer.score, answer.label) == (status, None, None)
    partial = screener.predict_case([simulated_file(), "nowhere.wav"])
    assert partial.score == screener.predict(simulated_file()).score
    assert "nowhere.wav" in partial.warnings[0]


def test_a_model_warns_of_recordings_unlike_its_training_data(folder):
    screener, audio = load_model(folder), read_audio(simulated_file())
    assert screener.predict(audio).warnings == []
    assert "length" in screener.predict(Audio(np.tile(audio.samples, 10), audio.rate)).warnings[0]
    assert "bandwidth" in screener.predict(Audio(audio.at(2000), 2000)).warnings[0]


def test_a_network_is_saved_without_skops_and_comes_back_whole(workspace):
    model = MurmurNet(channels=4, steps=2, epochs=1, batch_size=4)
    study = simulated_study(GroupedKFold(folds=2), subjects=12)
    screener = evaluate(study, pipeline(representation=HeartMel(), model=model)).screener
    save_screener(screener, folder := workspace / "model")
    assert {file.name for file in folder.iterdir()} == {"screener.json", "arrays.safetensors"}
    fitted, loaded = (own.heads[0].classifier.model for own in (screener, load_model(folder)))
    np.testing.assert_equal(vars(loaded), vars(fitted))
    assert load_model(folder).predict(simulated_file()).score == screener.predict(simulated_file()).score
    edit(folder, plain={"selector": None, "model": {"_target_": "pathlib.Path", "_state_": {}}})
    with pytest.raises(InputError, match="--trust"):
        load_model(folder)


def test_a_shipped_model_is_a_folder_found_by_its_name(folder, monkeypatch):
    monkeypatch.setattr(shipped, "FOLDER", folder.parent)
    assert load_model("chestlab:model").card == load_model(folder).card
    for wrong in ("chestlab:modle", "chestlab:", f"chestlab:{folder}"):
        with pytest.raises(InputError, match=r"ships no model.*Choose from: chestlab:model"):
            load_model(wrong)
