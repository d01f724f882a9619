"""Each part's graph gives what the part itself does."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import soundfile
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.ensemble import GradientBoostingClassifier, RandomForestClassifier
from sklearn.feature_selection import SelectKBest
from sklearn.linear_model import LogisticRegression
from sklearn.naive_bayes import GaussianNB
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import RobustScaler
from sklearn.svm import SVC

from chestlab import Audio, Event, datasets, load_model, models, read_audio, selectors
from chestlab.datasets.layout import audio_files
from chestlab.evaluation import GroupedKFold
from chestlab.evaluation.study import Study
from chestlab.export.checking import simulated_sounds
from chestlab.export.graph import STATUSES
from chestlab.export.representations import converter
from chestlab.representations import (
    HeartMel,
    HtkMfcc,
    Joined,
    LungMel,
    MfccFrames,
    MfccImage,
    Quartiles,
    Spectral,
)
from chestlab.screener.cache import Cache
from chestlab.screener.card import Card
from chestlab.screener.storage import save_screener
from chestlab.segmenters import Annotations, Window
from tests.export.screeners import FINDINGS, THREE, TWO, assert_equal_answers, exported, fitted, sounds
from tests.support import evaluate, pipeline

SMALL = {"rate": 4000, "n_fft": 256, "hop": 128, "coefficients": 12}
REPRESENTATIONS = [
    HeartMel(),
    LungMel(),
    Spectral(parts=["mfcc", "mel", "chroma"]),
    Spectral(parts=["chroma", "mel"], layout="channels", decibels=False, **SMALL),
    MfccFrames(deltas=2, subtract_mean=True),
    Quartiles(),
    HtkMfcc(c0=True),
    MfccImage(size=16),
    MfccImage(size=16, recipe="plain"),
    Joined(parts=[Spectral(**SMALL), Quartiles(rate=4000)]),
]


def name(part):
    return getattr(part, "kind", "") if hasattr(part, "questions") else type(part).__name__


@pytest.mark.parametrize("representation", REPRESENTATIONS, ids=name)
def test_a_representation(representation):
    audio = sounds(converter(representation).rate(representation))
    assert_equal_answers(fitted(audio[:9], representation=representation), audio[9:13])


@pytest.mark.parametrize(
    ("corpus", "representation"),
    list(zip(["circor", "sprsound", "cough_events"], REPRESENTATIONS, strict=False)),
)
def test_real_recordings(corpora, corpus, representation):
    rate = converter(representation).rate(representation)
    audio = [
        Audio(read_audio(file).at(rate)[: 4 * rate], rate)
        for file in sorted(audio_files(corpora / corpus))[:12]
    ]
    assert_equal_answers(fitted(audio[:9], representation=representation), audio[9:], 1e-3)


@pytest.mark.parametrize("task", [TWO, THREE], ids=name)
@pytest.mark.parametrize(
    "model",
    [
        LinearDiscriminantAnalysis(solver="lsqr", shrinkage="auto"),
        GaussianNB(var_smoothing=1),
        KNeighborsClassifier(algorithm="brute"),
        RandomForestClassifier(10, random_state=0),
        GradientBoostingClassifier(n_estimators=3, random_state=0),
        SVC(),
        make_pipeline(RobustScaler(), LogisticRegression()),
        models.LinearSvm(),
        models.TunedForest(5, 0.5, 0),
    ],
    ids=name,
)
def test_a_model_of_scikit_learn(model, task):
    assert_equal_answers(fitted(sounds(2000)[:21], task=task, model=model), sounds(2000)[21:])


@pytest.mark.parametrize(
    "selector",
    [
        SelectKBest(k=3),
        selectors.Columns([2, 5]),
        selectors.Pca(3, whiten=True),
        selectors.MinMax("bipolar", selectors.Pca(3)),
        selectors.Autoencoder([4, 3], epochs=1, random_state=0),
    ],
    ids=name,
)
def test_a_selector_with_a_head_for_each_finding(selector):
    assert_equal_answers(fitted(sounds(2000)[:21], task=FINDINGS, selector=selector), sounds(2000)[21:])


@pytest.mark.parametrize(
    ("task", "parts"),
    [
        (TWO, {"model": models.Cnn(channels=[4, 4], epochs=1, random_state=0)}),
        (
            THREE,
            {"model": models.FixedEpochCnn(channels=[4], dimensions=1, dense=5, epochs=1, random_state=0)},
        ),
        (
            THREE,
            {
                "model": models.MurmurNet(channels=4, steps=2, epochs=1, random_state=0),
                "selector": selectors.Pca(4),
            },
        ),
    ],
)
def test_a_network(task, parts):
    assert_equal_answers(fitted(sounds(2000)[:9], task=task, **parts), sounds(2000)[9:15])


@pytest.mark.parametrize("task", [TWO, THREE], ids=name)
def test_a_lung_network(task):
    model = models.LungNet(members=2, channels=4, steps=2, epochs=1, batch_seconds=4, random_state=0)
    screener = fitted(sounds(4000)[:9], task=task, representation=LungMel(), model=model)
    padded = Audio(np.pad(sounds(4000)[0].samples, 2000), 4000)
    assert_equal_answers(screener, [*sounds(4000)[9:13], padded])


@pytest.mark.parametrize("place", [1, 2])
def test_a_cycle_network_with_an_unclear_class(place):
    model = models.CycleNet(channels=4, steps=2, epochs=1, members=2, unclear=str(place))
    screener = fitted(sounds(2000)[:9], task=THREE, representation=HeartMel(bands=16), model=model)
    assert screener.heads[0].classifier.model.unclear_["place"] == place
    assert_equal_answers(screener, sounds(2000)[9:13])


def test_the_shipped_screener_and_its_gate():
    screener = load_model("chestlab:murmur")
    audio = [Audio(sound.at(2000).astype("f"), 2000) for _, sound in simulated_sounds()]
    assert_equal_answers(screener, audio[:2])
    graph = exported(screener)
    for sound in (audio[0].cut(0, 1.9), Audio(sounds(2000)[0].samples.repeat(8), 2000), audio[-1]):
        assert "No usable heartbeat" in screener.predict(sound).message
        assert STATUSES[graph(sound.samples)["status"]] == "no_events"


def test_a_forest_learns_nothing_from_the_rounding_of_a_constant_band():
    rows = []
    for number, sound in enumerate(
        sounds(2000)
    ):  # faded, so that the bands above 1 kHz never leave the floor
        samples = sound.at(8000) * np.hanning(4 * len(sound.samples)) ** 2
        soundfile.write(f"{number}.wav", samples, 8000, "FLOAT")
        rows.append({"path": f"{number}.wav", "label": number % 2})
    parts = {
        "representation": Spectral(parts=["mel"], **SMALL | {"rate": 8000}),
        "model": RandomForestClassifier(10),
    }
    study = Study.prepare(
        datasets.Table(pd.DataFrame(rows[:20])), GroupedKFold(folds=2), Cache.of_workspace()
    )
    save_screener(evaluate(study, pipeline(**parts)).screener, Path("model"))
    assert_equal_answers(load_model("model"), [read_audio(row["path"]) for row in rows[20:]])


def test_windows_are_averaged_and_silent_ones_left_out():
    audio = sounds(4000)
    window, forest = Window(seconds=0.5, hop_seconds=0.2), RandomForestClassifier(5, random_state=0)
    screener = fitted(audio[:21], segmenter=window, representation=Spectral(**SMALL), model=forest)
    pause = Audio(np.concatenate([audio[0].samples, np.zeros(4000, "f"), audio[1].samples]), 4000)
    whole_hops = Audio(pause.samples[:3600], 4000)
    assert_equal_answers(screener, [*audio[21:], pause, whole_hops])


@pytest.mark.parametrize("pooling", ["mean", "context"])
def test_a_model_of_events_scores_each_that_it_is_given(pooling):
    screener = fitted(sounds(2000)[:9], task=THREE, segmenter=Annotations(pad_seconds=0.05))
    screener = replace(screener, card=Card(unit="event"), pooling=pooling)
    sound, graph = sounds(2000)[0], exported(screener)

    def expected(*times):
        answers = screener.predict(replace(sound, annotations=[Event(*own) for own in times])).event_answers
        return [list(answer["scores"].values()) for answer in answers]

    answer = graph(sound.samples, events=np.array([[0, 0.2], [0.3, 9], [8, 9]]))
    np.testing.assert_allclose(answer["scores"][:2], expected((0, 0.2), (0.3, 9)), atol=1e-4)
    assert (answer["label"][2], np.isnan(answer["scores"][2]).all()) == (-1, True)
    np.testing.assert_allclose(graph(sound.samples)["scores"], expected((0, 9)), atol=1e-4)
