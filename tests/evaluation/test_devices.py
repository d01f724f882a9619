"""Simulated devices, normalising each recording, and the robustness that a run reports."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest
import soundfile
from scipy import signal

import chestlab
from chestlab import Audio, InputError, balancers, datasets, representations
from chestlab.audio.codecs import CODECS, transcoded
from chestlab.audio.devices import EFFECTS, RandomDevice, filtered, with_noise
from chestlab.evaluation import GroupedKFold
from chestlab.experiment.assembly import component
from chestlab.experiment.config import compose
from chestlab.screener.training_set import TrainingSet
from tests.studies.clinic import kinds, pipeline
from tests.support import segments_of, simulated_study


def noise(rate, seconds=1.0, seed=0):
    return Audio(np.random.default_rng(seed).normal(0, 0.1, round(rate * seconds)).astype(np.float32), rate)


def test_the_filter_has_a_butterworths_gain():
    impulse = Audio(signal.unit_impulse(8000, "mid", np.float32), 8000)
    hertz = np.array([25, 100, 300, 1000, 3000])
    edges = [signal.butter(2, edge, side, analog=True) for edge, side in ((100, "high"), (1000, "low"))]
    expected = np.prod([abs(signal.freqs(*edge, hertz)[1]) for edge in edges], axis=0)
    assert abs(np.fft.rfft(filtered(impulse, 100, 1000)))[hertz] == pytest.approx(expected, abs=1e-3)


def test_noise_has_the_ratio_that_was_asked_for():
    audio = noise(4000)
    added = with_noise(audio, np.random.default_rng(1), snr_db=20, slope=1) - audio.samples
    assert added.std() / audio.samples.std() == pytest.approx(0.1, rel=1e-3)


@pytest.mark.parametrize("rate", [2000, 16_000, 44_100])
@pytest.mark.parametrize("codec", CODECS)
def test_a_codec_changes_the_sound_and_keeps_its_timing(codec, rate):
    audio = Audio(filtered(noise(rate), 200, 600), rate)
    coded = transcoded(audio, codec, 24_000)
    lag = signal.correlate(coded, audio.samples).argmax() - (len(coded) - 1)
    assert len(coded) == rate
    assert abs(lag) <= rate / 2000
    assert 0.7 < np.corrcoef(coded, audio.samples)[0, 1] < 1 - 1e-6


@pytest.mark.parametrize("effect", EFFECTS)
def test_a_device_repeats_for_a_seed_and_differs_for_another(effect):
    audio = noise(4000)
    first, again, *others = (RandomDevice((effect,), (seed,))(audio).samples for seed in (0, 0, 1, 2))
    assert np.array_equal(first, again)
    assert not all(np.array_equal(first, other) for other in others)
    assert not np.array_equal(first, audio.samples)


def test_every_class_gets_copies_that_keep_their_annotations():
    study = simulated_study(GroupedKFold(folds=2), subjects=6, recordings_per_subject=1, prevalence=0.5)
    recipe = pipeline(representation=representations.HeartMel(), balancer=balancers.Devices(copies=2))
    training = TrainingSet(recipe, segments_of(study, recipe), np.arange(6))
    examples = training.examples
    assert np.bincount(examples.origins).tolist() == [3] * 6
    assert np.array_equal(examples.labels, study.cohort.labels[examples.origins])
    assert len(np.unique(examples.features, axis=0)) == 18
    with pytest.raises(InputError, match="phone"):
        balancers.Devices(effects=["fone"])


def test_normalising_takes_away_a_gain_and_a_fixed_filter():
    audio = noise(4000, 4)
    coloured = Audio(0.2 * filtered(audio, 100, 600, [(300, 6)]), 4000)
    level, spectrum = (
        representations.Normalised(representations.HeartMel(), by) for by in ("level", "spectrum")
    )
    assert level.prepare(Audio(audio.samples / 8, 4000)).samples == pytest.approx(
        level.prepare(audio).samples
    )
    gaps = [
        abs(own.extract(own.prepare(audio)) - own.extract(own.prepare(coloured)))[4:].mean()
        for own in (level, spectrum)
    ]
    assert gaps[1] < 0.05 < 0.3 < gaps[0]


def test_any_representation_takes_the_setting():
    built = component(
        compose(["representation=mfcc", "representation.normalise_recording=level"]), "representation"
    )
    assert built == representations.Normalised(component(compose(["representation=mfcc"]), "representation"))


@dataclass
class LevelAndPitch:
    kind = "vector"

    def extract(self, clip):
        return [np.log(clip.samples.std()), abs(np.fft.rfft(clip.samples)).argmax()]


def test_robustness_exposes_a_model_that_listens_to_the_gain_and_normalising_mends_it():
    rng, ill = np.random.default_rng(0), np.arange(16) % 2
    for row, label in enumerate(ill):
        tone = np.sin(np.arange(2000) * (0.3 + 0.01 * label)) + rng.normal(0, 0.3, 2000)
        soundfile.write(f"{row}.wav", tone * (0.02 + 0.2 * label), 4000)
    table = datasets.Table(pd.DataFrame({"path": [f"{row}.wav" for row in range(16)], "label": ill}))
    options = {"jobs": 1, "cache": "cache", "metrics": {"bootstrap": 20, "robustness": True}}
    plain, normalised = (
        chestlab.evaluate(pipeline(representation=own), table, GroupedKFold(folds=2), **options)
        for own in (LevelAndPitch(), representations.Normalised(LevelAndPitch()))
    )
    assert plain.metrics["robustness/gain/shift"] > 0.1 > plain.metrics["robustness/noise/shift"]
    assert normalised.metrics["robustness/gain/shift"] == pytest.approx(0, abs=1e-4)
    assert {f"robustness/{probe}/auroc" for probe in ("filter", "codec")} <= plain.metrics.keys()
    assert "fragile" not in kinds(normalised.verdict)
    finished = chestlab.evaluate(plain.screener, table, overlap="allow", **options)
    assert finished.metrics["robustness/gain/shift"] > 0.1
