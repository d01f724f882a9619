import numpy as np
import pytest
import soxr
from scipy.signal import lfilter

from chestlab import Audio
from chestlab.neural.lung_frames import FINE, PEAKS, RATE, TROUGHS, lung_power
from chestlab.representations import LungMel

NOISE = np.random.default_rng(0).normal(0, 0.1, 10 * RATE).astype(np.float32)


def frames(samples, rate=RATE):
    return LungMel().extract(LungMel().prepare(Audio(samples.astype(np.float32), rate))).T


def test_white_noise_has_its_variance_in_every_band():
    power = lung_power(NOISE).mean(axis=0)
    assert power[FINE] == pytest.approx(0.01, rel=0.2)
    assert power[TROUGHS].max() < 0.01 < power[PEAKS].min()


def test_a_tone_lies_in_the_band_of_its_frequency():
    centres = 700 * (np.geomspace(1 + 60 / 700, 1 + 1400 / 700, 50)[1:-1] - 1)
    tone = np.sin(2 * np.pi * centres[20] * np.arange(RATE) / RATE).astype(np.float32)
    assert lung_power(tone)[25, FINE].argmax() == 20


@pytest.mark.parametrize("offset", [-30, 0, 30])
def test_a_click_stays_in_its_own_frame_of_the_peak_rows(offset):
    samples = NOISE[:RATE].copy()
    samples[2000 + offset] += 30
    power = lung_power(samples)
    assert power[25, PEAKS].min() > 10 * np.delete(power, 25, axis=0)[:, PEAKS].max()
    assert power[25, TROUGHS].max() < 0.05


def test_gain_colour_rumble_and_rate_leave_the_frames_alike():
    breathing = NOISE * (1.2 + np.sin(np.arange(len(NOISE)) / 2000))
    rumble = 3 * np.sin(2 * np.pi * 8 * np.arange(len(NOISE)) / RATE)
    other = soxr.resample(0.01 * (lfilter([1], [1, -0.8], breathing) + rumble), RATE, 44100)
    assert np.abs(frames(other, 44100) - frames(breathing))[5:-5, FINE].mean() < 0.05
    assert np.abs(np.median(frames(breathing)[:, FINE])) < 0.2


def test_digital_silence_is_no_part_of_the_usual_spectrum():
    padded = frames(np.pad(NOISE, (0, 10 * RATE)))
    assert np.abs(padded[:490] - frames(NOISE)[:490])[:, FINE].mean() < 0.1


def test_a_recording_too_short_to_resample_is_left_for_the_extractor_to_refuse():
    assert LungMel().prepare(Audio(NOISE[:2], 44100)).duration == 0
