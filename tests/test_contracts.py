"""One suite over every shipped option: a new YAML is tested by being there."""

import pickle

import numpy as np
import pytest
from sklearn.base import clone

from chestlab import Audio, load_model, workspace
from chestlab.components import build, describe
from chestlab.datasets import Dataset, SimulatedCough, SimulatedHeart
from chestlab.errors import AudioError, InputError
from chestlab.evaluation import GroupedKFold
from chestlab.evaluation.gathering import gather
from chestlab.evaluation.study import Study
from chestlab.experiment.assembly import component, pipeline_of
from chestlab.experiment.config import compose, plan
from chestlab.screener.cache import Cache
from chestlab.screener.extraction import Source
from chestlab.screener.fitting import TrainingSet, fit_screener
from chestlab.screener.storage import save_screener
from tests.support import pipeline

# Settings that keep a slow option quick, wherever an option has them.
SMALL = {"epochs": 2, "n_estimators": 10, "iterations": 2, "trials": 4, "particles": 4, "steps": 10}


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
    assert build(describe(segmenter), key="segmenter") == pickle.loads(pickle.dumps(segmenter))
    noise = np.random.default_rng(0).normal(0, 0.1, 1700).astype(np.float32)
    awkward = [Audio(samples, 16000, annotations=()) for samples in (noise, np.zeros(16000, np.float32))]
    found = [segmenter.find(audio) for audio in sounds + awkward]
    assert any(found[:2])
    for audio, events in zip(sounds + awkward, found, strict=True):
        assert all(0 <= event.start < event.end <= audio.duration + 1e-6 for event in events)
        assert [event.start for event in events] == sorted(event.start for event in events)
    assert segmenter.find(sounds[0]) == found[0]


def test_yamnet_says_how_to_get_its_weights(sounds):
    with pytest.raises(InputError, match="ONNX"):
        option("segmenter", "yamnet").find(sounds[0])


@options("representation")
def test_representation(name, sounds):
    representation = option("representation", name)
    copy = build(describe(pickle.loads(pickle.dumps(representation))), key="representation")
    cough, heart = (representation.extract(audio.cut(0, 1.2)) for audio in sounds)
    np.testing.assert_array_equal(copy.extract(sounds[0].cut(0, 1.2)), cough)
    assert (cough.ndim, cough.dtype) == (
        {"vector": 1, "sequence": 2, "image": 3}[representation.kind],
        np.float32,
    )
    assert cough.shape[: max(1, cough.ndim - 1)] == heart.shape[: max(1, cough.ndim - 1)]
    assert np.isfinite(cough).all()
    assert np.isfinite(heart).all()
    for awkward in (sounds[0].cut(0.5, 0.505), Audio(np.zeros(8000, np.float32), 16000)):
        try:
            assert np.isfinite(representation.extract(awkward)).all()
        except AudioError as error:
            assert error.status in ("too_short", "silent")


@options("balancer")
def test_balancer(name, study):
    recipe = pipeline(balancer=option("balancer", name))
    segments, _ = gather(study.cohort, recipe, study.cache)
    first, again = (TrainingSet(recipe, segments, np.arange(26)).examples for _ in range(2))
    np.testing.assert_array_equal(first.features, again.features)
    assert len(first.features) == len(first.labels) == len(first.origins)
    assert np.isfinite(first.features).all()
    real = first.origins >= 0
    np.testing.assert_array_equal(first.labels[real], segments.labels[segments.cases[first.origins[real]]])
    negative, positive = np.bincount(first.labels, first.weights)
    assert (
        (negative, positive) == (16, 10) if name == "none" else positive == pytest.approx(negative, rel=0.25)
    )


def assert_saves_and_scores_alike(recipe, study, folder):
    segments, _ = gather(study.cohort, recipe, study.cache)
    first, again = (fit_screener(recipe, segments, np.arange(26)).screener for _ in range(2))
    save_screener(first, folder)
    scores = [
        [one.predict(source).score for source in segments.sources[:4]]
        for one in (first, again, load_model(folder))
    ]
    assert scores[0] == scores[1] == scores[2]
    assert all(0 <= score <= 1 for score in scores[0])


@options("selector", without=("none",))
def test_selector(name, study, tmp_path):
    recipe = pipeline(selector=clone(option("selector", name)), calibration_folds=1)
    assert_saves_and_scores_alike(recipe, study, tmp_path)


@options("model")
def test_model(name, study, tmp_path):
    assert_saves_and_scores_alike(
        pipeline(model=clone(option("model", name)), calibration_folds=1), study, tmp_path
    )
