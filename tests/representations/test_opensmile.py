import subprocess
import sys

import numpy as np
import opensmile
import pytest

from chestlab.audio import Audio
from chestlab.representations import OpenSmile

RATE = 16000
TIME = np.arange(RATE) / RATE
VOWEL = sum(0.2 * np.sin(2 * np.pi * 200 * k * TIME) / k for k in range(1, 20)).astype(np.float32)
CLIP = Audio(VOWEL + np.random.default_rng(0).normal(0, 0.01, RATE).astype(np.float32), RATE)


@pytest.mark.parametrize(
    ("name", "size"), [("GeMAPSv01b", 62), ("eGeMAPSv02", 88), ("IS10", 1582), ("ComParE_2016", 6373)]
)
def test_equals_the_opensmile_package(name, size):
    theirs = opensmile.Smile(opensmile.FeatureSet[name]).process_signal(CLIP.samples, RATE)
    ours = OpenSmile(feature_set=name)
    assert ours.feature_names() == list(theirs.columns)
    assert theirs.shape == (1, size)
    np.testing.assert_array_equal(ours.extract(CLIP), theirs.to_numpy()[0])


def test_emo_large_is_56_descriptors_with_two_deltas_by_39_functionals():
    emo_large = OpenSmile(feature_set="emo_large")
    values = dict(zip(emo_large.feature_names(), emo_large.extract(CLIP), strict=True))
    assert len(values) == 6552
    assert len([name for name in values if name.endswith("_skewness")]) == 56 * 3
    assert values["F0_sma_quartile2"] == pytest.approx(200, abs=5)
    crossings = np.mean(CLIP.samples[1:] * CLIP.samples[:-1] < 0)
    assert values["pcm_zcr_sma_amean"] == pytest.approx(crossings, rel=0.1)


def test_samples_over_full_scale_clip_and_do_not_wrap():
    loud = 8 * CLIP.samples
    np.testing.assert_array_equal(
        OpenSmile().extract(Audio(loud, RATE)), OpenSmile().extract(Audio(np.clip(loud, -1, 1), RATE))
    )


def test_a_worker_imports_no_heavy_library():
    script = (
        "import sys, numpy; from chestlab.audio import Audio;"
        "from chestlab.representations import OpenSmile, Spectral;"
        "clip = Audio(numpy.sin(numpy.arange(8000, dtype='f')), 8000);"
        "OpenSmile().extract(clip); Spectral(parts=['mfcc', 'chroma']).extract(clip);"
        "print({'pandas', 'librosa', 'numba', 'torch'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"
