"""What every cough representation does with clips that hold little."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from chestlab.audio import Audio
from chestlab.errors import AudioError, InputError
from chestlab.representations import ChoiWilliams, HtkMfcc, Joined, MfccImage, OpenSmile, Spectral

REPRESENTATIONS = [
    *(
        OpenSmile(feature_set=name)
        for name in ("GeMAPSv01b", "eGeMAPSv02", "IS10", "ComParE_2016", "emo_large")
    ),
    Spectral(parts=["mfcc", "mel", "chroma"]),
    HtkMfcc(),
    MfccImage(),
    MfccImage(recipe="plain"),
    ChoiWilliams(),
]
NOISE = np.random.default_rng(0).normal(0, 0.1, 48000).astype(np.float32)


@pytest.mark.parametrize("representation", REPRESENTATIONS, ids=repr)
class TestEach:
    @pytest.mark.parametrize(("samples", "status"), [(0 * NOISE, "silent"), (NOISE[:20], "too_short")])
    def test_refuses_silence_and_a_few_samples(self, representation, samples, status):
        with pytest.raises(AudioError) as caught:
            representation.extract(Audio(samples, 16000))
        assert caught.value.status == status

    @settings(max_examples=12)
    @given(
        seconds=st.floats(0.101, 0.4),
        rate=st.sampled_from([4000, 8000, 44100]),
        sounding=st.sampled_from([1, 50, 48000]),
        gain=st.sampled_from([0.01, 1, 30]),
    )
    def test_a_click_or_a_burst_gives_numbers(self, representation, seconds, rate, sounding, gain):
        samples = gain * NOISE[: round(seconds * rate)]
        samples[sounding:] = 0
        samples[0] = gain
        features = representation.extract(Audio(samples, rate))
        assert features.dtype == np.float32
        assert np.isfinite(features).all()


def test_joined_is_its_parts_in_order():
    clip, parts = Audio(NOISE, 16000), [ChoiWilliams(), HtkMfcc(), MfccImage(size=4)]
    joined = Joined(parts=parts)
    values = dict(zip(joined.feature_names(), joined.extract(clip), strict=True))
    assert len(values) == 39 + 2 * 12 + 2 * 4
    assert values["0.peak_hz_band1"] == parts[0].extract(clip)[0]
    assert values["1.c3_std"] == pytest.approx(parts[1].extract(clip)[2].std())
    with pytest.raises(InputError, match=r"representation\.parts"):
        Joined(parts=["gemaps"])
