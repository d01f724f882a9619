"""One suite over every shipped option: a new YAML is tested by being there."""

import pickle

import numpy as np
import pytest
from sklearn.base import clone

from chestlab import check_component, load_model, read_audio, workspace
from chestlab.checks.sounds import offset, padded
from chestlab.components import build, describe
from chestlab.datasets import Dataset, SimulatedBreath, SimulatedCough, SimulatedHeart
from chestlab.errors import InputError
from chestlab.evaluation import GroupedKFold
from chestlab.evaluation.study import Study
from chestlab.experiment.assembly import component, pipeline_of
from chestlab.experiment.config import compose, plan
from chestlab.screener.cache import Cache
from chestlab.screener.extraction import Source
from chestlab.screener.fitting import fit_screener
from chestlab.screener.storage import save_screener
from chestlab.screener.training_set import TrainingSet
from chestlab.segmenters.heart import HeartSegmenter
from tests.support import pipeline, segments_of

# Settings that keep a slow option quick, wherever an option has them.
SMALL = {"epochs": 1, "n_estimators": 10, "iterations": 2, "trials": 4, "particles": 4, "steps": 2}
SMALL |= {"drop": 0.7, "frames": 8, "max_frames": 200, "batch_size": 12, "folds": 2, "trees": 2}


def options(group, without=()):
    return pytest.mark.parametrize("name", [name for name in workspace.options(group) if name not in without])


def option(group, name):
    config = compose([f"{group}={name}"])
    config[group] |= {key: value for key, value in SMALL.items() if key in config[group]}
    return component(config, group)


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    """Simulated recordings and a cache that the whole module shares."""
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("contracts"))
        dataset = SimulatedCough(subjects=26, recordings_per_subject=1, prevalence=0.4, effect=2)
        yield Study.prepare(dataset, GroupedKFold(), Cache.of_workspace()), SimulatedHeart(subjects=2).read()


@pytest.fixture
def study(home):
    return home[0]


@pytest.fixture
def sounds(home):
    recordings = [home[0].cohort.cases[0].recordings[0].recording, home[1].recordings[0]]
    return [Source(one.path, annotations=one.annotations).read() for one in recordings]


@options("dataset", without=("manifest", "folders"))
def test_dataset(name):
    dataset = option("dataset", name)
    assert isinstance(dataset, Dataset)
    assert dataset.name == name


@pytest.mark.parametrize("name", ["manifest", "folders"])
def test_a_users_dataset_asks_where_it_is(name):
    with pytest.raises(InputError, match=r"dataset\.(path|root)"):
        option("dataset", name).read()


@options("evaluation")
def test_evaluation(name):
    assert callable(option("evaluation", name).splits)


@pytest.mark.parametrize(
    "preset", [f"{g}={name}" for g in ("experiment", "search") for name in workspace.options(g)]
)
def test_preset(preset):
    assert pipeline_of(plan([preset], multirun=False).first).kind


@options("segmenter", without=("yamnet",))
def test_segmenter(name, sounds):
    segmenter = option("segmenter", name)
    check_component(segmenter)
    assert build(describe(segmenter), key="segmenter") == pickle.loads(pickle.dumps(segmenter))
    assert any(segmenter.find(audio) for audio in sounds)


@options("segmenter", without=("yamnet", "none", "window", "annotations", "heartbeat"))
@pytest.mark.parametrize(("spoil", "delay"), [(padded, 1), (offset, 0)])
def test_silence_at_the_ends_or_an_offset_leaves_most_events_in_place(name, spoil, delay, sounds):
    if (name, spoil) == ("hysteresis", offset):
        pytest.skip("as published, it takes an offset for power; high_pass_hz is the cure")
    segmenter = option("segmenter", name)
    audio = sounds[isinstance(segmenter, HeartSegmenter)]
    if name == "breath":
        audio = read_audio(SimulatedBreath(subjects=2, channels=1).read().recordings[0].path)
    before, after = (np.array([event[:2] for event in segmenter.find(x)]) for x in (audio, spoil(audio)))
    moved = np.abs(before[:, None] + delay - after).max(axis=2).min(axis=1)
    assert np.mean(moved < 0.1) >= 0.6


def test_yamnet_says_how_to_get_its_weights(sounds):
    with pytest.raises(InputError, match="ONNX"):
        option("segmenter", "yamnet").find(sounds[0])


@options("representation", without=("encoder",))  # which test_encoder.py checks, with no download
def test_representation(name, sounds):
    representation = option("representation", name)
    check_component(representation)
    assert build(describe(representation), key="representation") == pickle.loads(pickle.dumps(representation))
    assert representation.extract(sounds[0].cut(0, 1.2)).dtype == np.float32


@options("balancer")
def test_balancer(name, study):
    recipe = pipeline(balancer=option("balancer", name))
    segments = segments_of(study, recipe)
    check_component(recipe.balancer)
    first = TrainingSet(recipe, segments, np.arange(26)).examples
    negative, positive = np.bincount(first.labels, first.weights)
    kept_shares = {"none": 10 / 16, "devices": 10 / 16}
    assert positive / negative == pytest.approx(
        kept_shares.get(name, 1), rel=0 if name in kept_shares else 0.25
    )


def assert_saves_and_scores_alike(recipe, study, folder):
    segments = segments_of(study, recipe)
    fitted = fit_screener(recipe, segments, np.arange(26)).screener
    save_screener(fitted, folder)
    scores = [
        [screener.predict(source).score for source in segments.sources[:4]]
        for screener in (fitted, load_model(folder))
    ]
    assert scores[0] == scores[1]
    assert all(0 <= score <= 1 for score in scores[0])


@options("selector", without=("none",))
def test_selector(name, study, tmp_path):
    check_component(option("selector", name))
    recipe = pipeline(selector=clone(option("selector", name)), calibration_folds=1)
    assert_saves_and_scores_alike(recipe, study, tmp_path)


@options(
    "model", without=("finetune", "ensemble", "heart_ensemble")
)  # they fit on sound, and have tests of their own
def test_model(name, study, tmp_path):
    check_component(option("model", name))
    assert_saves_and_scores_alike(
        pipeline(model=clone(option("model", name)), calibration_folds=1), study, tmp_path
    )
