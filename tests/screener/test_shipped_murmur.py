"""chestlab:murmur, its gate, and training that starts from it."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import chestlab
from chestlab import Audio, InputError, Pipeline, shipped
from chestlab.datasets import Cinc2016, Combined, SimulatedCough, SimulatedHeart
from chestlab.datasets.stethoscope import RATE, band_noise, heart_sounds
from chestlab.evaluation import GroupedKFold
from chestlab.experiment.murmur_screener import build_screener
from chestlab.models import CycleNet
from chestlab.representations import HeartMel
from chestlab.screener.storage import save_screener


@pytest.fixture(scope="module")
def screener():
    return chestlab.load_model("chestlab:murmur")


def heart(murmur_in=None, level=0.15):
    random = np.random.default_rng(0)
    samples, events = heart_sounds(10, np.zeros(5), random)
    for event in events:
        if event.label == murmur_in:
            length = round(event.duration * RATE)
            fading = np.linspace(1, 0.3, length)
            samples[round(event.start * RATE) :][:length] += (
                level * fading * band_noise(length, 100, 300, random)
            )
    samples += 0.02 * band_noise(len(samples), 15, 150, random) + random.normal(0, 0.002, len(samples))
    return Audio((0.3 * samples).astype(np.float32), RATE)


def test_it_is_small_and_has_its_card(screener):
    folder = shipped.folder_of("chestlab:murmur")
    assert sum(file.stat().st_size for file in folder.iterdir()) < 3e6
    assert "not a medical device" in (folder / "README.md").read_text()
    assert screener.seen.sounds


@pytest.mark.parametrize(
    ("murmur_in", "level", "label"),
    [(None, 0, 0), ("systole", 0.1, 1), ("diastole", 0.1, 1), ("systole", 0.6, 1)],
)
def test_it_hears_a_murmur_in_either_phase_at_any_gain(screener, murmur_in, level, label):
    audio = heart(murmur_in, level)
    loud, faint = (screener.predict(replace(audio, samples=audio.samples * gain)) for gain in (1, 0.05))
    assert loud.label == label
    assert faint.score == pytest.approx(loud.score, abs=0.02)


def test_what_holds_no_heartbeat_gets_no_score(screener):
    noise = np.random.default_rng(0).normal(0, 0.1, 10 * RATE)
    times = np.arange(len(noise)) / RATE
    sounds = [
        0 * noise,
        noise,
        noise.cumsum() / 50,
        np.sin(2 * np.pi * 50 * times),
        noise * np.sin(times) ** 2,
    ]
    cough = chestlab.read_audio(SimulatedCough(subjects=2).read().recordings[0].path)
    recordings = [Audio(sound.astype(np.float32), RATE) for sound in sounds]
    for audio in [*recordings, replace(cough, samples=np.tile(cough.samples, 3))]:
        answer = screener.predict(audio)
        assert (answer.status, answer.score) == ("no_events", None)
    assert screener.predict(heart().cut(0, 1.5)).score is None


def test_real_office_sounds_are_refused_and_unheard_hearts_are_not(screener, corpora):
    assert all(screener.predict(path).score is None for path in (corpora / "office_sounds").glob("*.flac"))
    cinc = Cinc2016(labels="murmur").read().recordings
    unheard = [recording.path for recording in cinc if recording.label == "unknown"]
    assert np.mean([screener.predict(path).status == "ok" for path in unheard]) > 0.85


def test_cincs_murmur_labels_follow_the_appendix(corpora):
    by_case = {recording.case: recording for recording in Cinc2016(labels="murmur").read().recordings}
    assert (by_case["a0001"].label, by_case["a0001"].subject) == ("present", "a-C45")  # mitral prolapse
    assert (by_case["d0001"].label, by_case["d0002"].label) == ("absent", "present")
    assert {own.label for case, own in by_case.items() if case[0] == "e"} == {"absent", "unknown"}
    assert {own.label for case, own in by_case.items() if case[0] == "b"} == {"absent", "present", "unknown"}


def train(start_from, *, bands=32):
    model = CycleNet(start_from=start_from, steps=1, epochs=1, batch_size=4)
    pipeline = Pipeline(representation=HeartMel(bands=bands), model=model, calibration_folds=1)
    dataset = SimulatedHeart(subjects=12, recordings_per_subject=1, prevalence=0.5, effect=2, confounders=())
    return chestlab.evaluate(pipeline, dataset, GroupedKFold(folds=2), jobs=1, metrics={"bootstrap": 100})


def test_training_starts_from_it_and_a_test_on_what_the_start_saw_is_a_leak(screener):
    first = train("chestlab:murmur")
    assert first.metrics["auroc"] > 0.9  # after one step
    assert not first.leaky
    assert set(first.screener.seen.sounds) > set(screener.seen.sounds)
    assert "chestlab:murmur" in first.weight_origins[-1]
    assert first.screener.seen.is_whole
    Path("first").mkdir()
    save_screener(replace(first.screener, seen=replace(first.screener.seen, partial=True)), Path("first"))
    second = train("first")
    assert second.leaky
    assert second.screener.seen.partial


def test_a_start_that_does_not_fit_is_refused():
    with pytest.raises(InputError, match="no folder"):
        train("nowhere")
    with pytest.raises(InputError, match="other features"):
        train("chestlab:murmur", bands=16)


def test_the_recipe_joins_the_networks_of_its_folds(monkeypatch):
    monkeypatch.setattr("chestlab.experiment.murmur_screener.MODEL", CycleNet(steps=1, batch_size=4))
    monkeypatch.setattr("chestlab.experiment.murmur_screener.MEMBERS", 4)
    parts = [
        SimulatedHeart(
            name=name, subjects=8, recordings_per_subject=1, prevalence=0.5, confounders=(), seed=seed
        )
        for seed, name in enumerate("xy")
    ]
    built, figures = build_screener(Combined(parts=parts), reference="x", epochs=1)
    assert len(built.heads[0].classifier.model.members_) == 4
    assert len(built.seen.sounds) == 16
    assert figures.cases.to_dict() == {"x": 8, "y": 8}
    assert built.card.metrics["n_cases"] == 8
    assert "other stethoscopes" in built.card.notice
