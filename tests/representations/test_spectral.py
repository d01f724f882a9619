import librosa
import numpy as np
import pytest

from chestlab.audio import Audio
from chestlab.dsp import spectra
from chestlab.errors import InputError
from chestlab.representations import Spectral

PARTS = ("mfcc", "mel", "chroma")


def voiced(seed, rate=22050):
    rng = np.random.default_rng(seed)
    time = np.arange(rate) / rate
    pitch = rng.uniform(150, 400)
    tone = sum(np.sin(2 * np.pi * pitch * k * time) / k for k in range(1, 9))
    samples = 0.2 * (tone + rng.normal(size=rate)) * np.exp(-4 * time)
    return Audio(np.pad(samples, (0, rate // 4)).astype(np.float32), rate)


@pytest.mark.parametrize(
    ("seed", "rows", "rate", "n_fft", "hop"),
    [(0, 33, 22050, 2048, 512), (1, 33, 22050, 2048, 512), (2, 12, 16000, 1024, 160), (3, 20, 8000, 512, 99)],
)
def test_tensor_equals_librosa(seed, rows, rate, n_fft, hop):
    clip = voiced(seed, rate)
    tensor = Spectral(parts=PARTS, layout="channels", coefficients=rows, rate=rate, n_fft=n_fft, hop=hop)
    mfcc, mel, chroma = tensor.extract(clip)
    shared = {"y": clip.samples, "sr": rate, "n_fft": n_fft, "hop_length": hop}
    np.testing.assert_allclose(mfcc, librosa.feature.mfcc(**shared, n_mfcc=rows), atol=2e-3)
    power = librosa.feature.melspectrogram(**shared, n_mels=rows)
    np.testing.assert_allclose(mel, librosa.power_to_db(power), atol=1e-3)
    np.testing.assert_allclose(chroma, librosa.feature.chroma_stft(**shared, n_chroma=rows), atol=1e-4)


def test_band_limited_mel_power_equals_librosa():
    samples = voiced(0).samples
    ours = spectra.mel_spectrogram(samples, 22050, n_fft=400, hop=50, bands=20, low_hz=60, high_hz=5000)
    theirs = librosa.feature.melspectrogram(
        y=samples, n_fft=400, hop_length=50, n_mels=20, fmin=60, fmax=5000
    )
    np.testing.assert_allclose(ours, theirs, rtol=1e-3, atol=1e-8)


def test_stacked_holds_the_tensors_channels_as_rows():
    stacked, tensor = (Spectral(parts=PARTS, layout=layout) for layout in ("rows", "channels"))
    assert (stacked.kind, tensor.kind, len(stacked.feature_names())) == ("sequence", "image", 99)
    np.testing.assert_array_equal(stacked.extract(voiced(0)), tensor.extract(voiced(0)).reshape(99, -1))


@pytest.mark.parametrize(
    "settings", [{"parts": ["mfc"]}, {"parts": "mel"}, {"hop": 0.5}, {"coefficients": 200}]
)
def test_bad_settings_are_named(settings):
    with pytest.raises(InputError, match=f"representation.{next(iter(settings))}"):
        Spectral(**settings)
