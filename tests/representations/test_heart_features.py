import numpy as np
import pytest
from PyEMD import EMD
from scipy import stats
from scipy.fft import dct

from chestlab.audio import Audio
from chestlab.dsp.hilbert_spectrum import MOMENT_NAMES, marginals, spectrum_moments
from chestlab.errors import AudioError, InputError
from chestlab.representations import ImfCepstra, MfccFrames, Quartiles

DECOMPOSITIONS = ["emd", "fast_emd", "eemd", "fast_eemd", "ceemdan", "fast_ceemdan", "hvd"]


def beat(rate=4410, length=1700):
    t = np.arange(length) / rate
    x = np.sin(400 * t) * np.exp(-(((t - 0.08) / 0.02) ** 2)) + 0.3 * t
    return Audio((x + np.random.default_rng(0).normal(0, 0.03, length)).astype(np.float32), rate)


def textbook_mfcc(x, rate, *, length, hop, filters):
    x = np.append(0.03 * x[0], x[1:] - 0.97 * x[:-1])
    mels = 2595 * np.log10(1 + np.fft.rfftfreq(512, 1 / rate) / 700)
    step = mels[-1] / (filters + 1)
    bank = np.array([np.maximum(0, 1 - np.abs(mels / step - k)) for k in range(1, filters + 1)])
    frames = [x[start : start + length] for start in range(0, len(x) - length + 1, hop)]
    powers = [np.abs(np.fft.rfft(frame * np.hamming(length), 512)) ** 2 for frame in frames]
    return np.array([dct(np.log(bank @ power), norm="ortho") for power in powers])


def test_mfcc_frames_follow_the_textbook():
    clip = beat(11025)
    expected = textbook_mfcc(clip.samples, 11025, length=331, hop=165, filters=26)[:, :13].T
    np.testing.assert_allclose(MfccFrames().extract(clip), expected, atol=1e-3)


def test_quartiles_of_three_equal_tones_and_of_white_noise():
    t = np.arange(11025) / 11025
    tones = sum(np.sin(2 * np.pi * hertz * t) for hertz in (400, 1500, 3000))
    noise = np.random.default_rng(0).normal(size=len(t))
    for sound, expected in ((tones, [400, 1500, 3000]), (noise, np.array([0.25, 0.5, 0.75]) * 5512.5)):
        features = Quartiles().extract(Audio(sound.astype(np.float32), 11025))
        assert features.shape == (3, 98)
        np.testing.assert_allclose(features.mean(axis=1), expected, atol=50)


def test_the_300_cepstra_match_a_plain_reading_of_the_method():
    x = beat().samples.astype(float)
    x /= np.abs(x).max()
    modes = EMD().emd(x)
    rates = np.array([np.sum(mode[1:] * mode[:-1] < 0) for mode in modes])
    kept = modes[rates >= 0.01 * rates[0]]
    assert len(kept) < len(modes)
    s = kept.sum(axis=0)
    sw = sum((1 + abs(i - (len(kept) + 1) / 2) / 10) * mode for i, mode in enumerate(kept, 1))
    st, stw = (np.pad(y[1:-1] ** 2 - y[2:] * y[:-2], 1, "edge") for y in (s, sw))
    expected = [textbook_mfcc(y, 4410, length=500, hop=300, filters=25)[:, 1:13] for y in (x, s, st, sw, stw)]
    np.testing.assert_allclose(ImfCepstra().extract(beat())[:300], np.ravel(expected), atol=1e-3)


def test_the_hilbert_spectrum_of_two_tones():
    t = np.arange(2048)
    modes = np.array([0.5 * np.cos(np.pi * t * 100.5 / 256), 0.2 * np.cos(np.pi * t * 10.5 / 256)])
    expected = np.zeros(256)
    expected[[100, 10]] = 0.5, 0.2
    np.testing.assert_allclose(marginals(modes)[0], expected, atol=1e-9)
    assert dict(zip(MOMENT_NAMES, spectrum_moments(modes), strict=True)) == pytest.approx(
        {
            "frequency_std": expected.std(),
            "time_std": 0,
            "frequency_variance": expected.var(),
            "time_variance": 0,
            "frequency_half_sum": 0.35,
            "frequency_mean": 0.7 / 256,
            "frequency_max": 0.5,
            "frequency_kurtosis": stats.kurtosis(expected, fisher=False),
            "frequency_skewness": stats.skew(expected),
            "time_entropy": 1,
            "frequency_entropy": stats.entropy([5, 2], base=256),
            "frequency_shannon_energy": -0.25 * np.log(0.25) - 0.04 * np.log(0.04),
        },
        abs=1e-8,
    )


@pytest.mark.parametrize("polarity", ["bipolar", "unipolar"])
def test_every_decomposition_gives_its_own_312_named_features(polarity):
    options = [ImfCepstra(decomposition=name, polarity=polarity, trials=2) for name in DECOMPOSITIONS]
    features = np.array([option.extract(beat(4000)) for option in options])
    assert features.shape[1] == len(set(options[0].feature_names())) == 312
    assert np.isfinite(features).all()
    assert len(np.unique(features[:, :60], axis=0)) == 1
    assert len(np.unique(features[:, 180:], axis=0)) == len(DECOMPOSITIONS)


@pytest.mark.parametrize("representation", [MfccFrames(), Quartiles(), ImfCepstra()])
def test_odd_clips_give_finite_features_or_a_status(representation):
    for samples in (np.linspace(0, 1, 900), np.eye(900)[450]):
        assert np.isfinite(representation.extract(Audio(samples.astype(np.float32), 4410))).all()
    for clip, status in ((beat(length=50), "too_short"), (Audio(np.ones(900, np.float32), 4000), "silent")):
        with pytest.raises(AudioError) as caught:
            representation.extract(clip)
        assert caught.value.status == status


def test_a_misspelt_decomposition_gets_a_suggestion():
    with pytest.raises(InputError, match="Did you mean 'ceemdan'"):
        ImfCepstra(decomposition="cemdan")
