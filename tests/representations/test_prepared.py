from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import lfilter

from chestlab import Audio, read_audio
from chestlab.checks import sounds
from chestlab.datasets import SimulatedBreath
from chestlab.representations import ImfCepstra, ImfWindows, MfccFrames, Quartiles
from chestlab.segmenters import Breath


def test_deltas_are_the_central_slopes():
    clip = sounds.heart().cut(0, 0.6)
    cepstra, slopes, curvatures = np.split(MfccFrames(deltas=2).extract(clip), 3)
    np.testing.assert_array_equal(cepstra, MfccFrames().extract(clip))
    np.testing.assert_allclose(slopes[:, 1:-1], np.gradient(cepstra, axis=1)[:, 1:-1], atol=1e-5)
    np.testing.assert_allclose(curvatures[:, 1:-1], np.gradient(slopes, axis=1)[:, 1:-1], atol=1e-5)


def test_subtracting_the_mean_cepstrum_removes_a_stethoscopes_gain_and_colour():
    heart = sounds.heart()
    other = replace(heart, samples=lfilter([0.1], [1, -0.7], heart.samples).astype(np.float32))

    def gap(representation):
        first, second = (
            representation.extract(representation.prepare(a).cut(0.1, 0.2)) for a in (heart, other)
        )
        return np.abs(first - second).mean()

    assert gap(MfccFrames(rate=4000, subtract_mean=True)) < 0.05 * gap(MfccFrames(rate=4000))


def test_digital_silence_has_no_part_in_the_mean_cepstrum():
    prepare = MfccFrames(rate=4000, subtract_mean=True).prepare
    plain, padded = prepare(sounds.heart()), prepare(sounds.padded(sounds.heart())).cut(1, 4.2)
    assert np.std(plain.samples - padded.samples) < 0.1 * plain.samples.std()


@pytest.mark.parametrize("representation", [MfccFrames, Quartiles])
def test_the_lung_source_is_the_one_in_which_breaths_are_found(representation):
    audio = read_audio(SimulatedBreath(subjects=2).read().recordings[0].path)
    np.testing.assert_array_equal(
        representation(source="lung").prepare(audio).samples, Breath().source(audio).samples
    )
    assert representation().prepare(audio) is audio
    mono = Audio(audio.samples, audio.rate)
    assert representation(source="lung").prepare(mono) is mono


def test_each_window_of_a_beat_is_a_step():
    beat = sounds.heart().cut(0.1, 0.9)
    named = dict(zip(ImfCepstra().feature_names(), ImfCepstra().extract(beat), strict=True))
    steps = dict(zip(ImfWindows().feature_names(), ImfWindows().extract(beat), strict=True))
    assert steps["st_c9"].tolist() == [named[f"st_window{number}_c9"] for number in range(1, 6)]
