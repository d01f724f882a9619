from itertools import pairwise

import numpy as np
import pytest
from scipy import stats

from chestlab.audio import Audio
from chestlab.dsp.choi_williams import distribution
from chestlab.representations import ChoiWilliams

RATE = 8820


def root(moment, order):
    return np.sign(moment) * abs(moment) ** (1 / order)


def from_the_full_distribution(samples):
    """The definitions, as sums over the whole time-frequency plane."""
    full = distribution(samples)
    m_f, m_t = full.sum(axis=1), full.sum(axis=0)
    pd = np.outer(m_f, m_t)
    f, t = np.meshgrid(np.arange(len(m_f)) * RATE / len(m_t), np.arange(len(m_t)) / RATE, indexing="ij")
    q_f, q_t = np.round(m_f * 2**20) / 2**20, np.round(m_t * 2**20) / 2**20
    by_band = []
    for low, high in pairwise([0, 80, 250, 550, 900, 1500, 3000, 4410]):
        rows = (low <= f[:, 0]) & (f[:, 0] < high)
        energy = pd[rows].sum(axis=0)
        peak, mean = f[rows, 0][pd[rows].argmax(axis=0)], (f * pd)[rows].sum(axis=0) / energy
        by_band.append([peak.mean(), energy.sum(), mean.mean(), -np.log2(q_f[rows].clip(2**-20)).mean()])
    entropies = [stats.entropy(shares.ravel(), base=2) for shares in (np.outer(q_f, q_t), q_t, q_f)]
    joint = (t - (t * pd).sum()) * (f - (f * pd).sum())
    marginal = np.outer(stats.zscore(m_f), stats.zscore(m_t))
    return [
        *np.transpose(by_band).ravel(),
        *[(f * pd).sum(), *entropies, stats.kurtosis(m_t, fisher=False)],
        *[(abs(joint) * pd).sum(), *(root((joint**n * pd).sum(), n) for n in (7, 15))],
        *[abs(marginal).mean(), *(root((marginal**n).mean(), n) for n in (7, 15))],
    ]


def test_the_39_features_equal_those_of_the_full_distribution():
    noise = np.convolve(np.random.default_rng(0).normal(size=880), [1, 0.8], "same")
    samples = (0.1 * noise * np.exp(-np.arange(880) / 300)).astype(np.float32)
    ours = ChoiWilliams(seconds=880 / RATE)
    assert len(set(ours.feature_names())) == 39
    np.testing.assert_allclose(
        ours.extract(Audio(samples, RATE)), from_the_full_distribution(samples), rtol=1e-4
    )


def test_the_distribution_follows_a_chirp():
    steps = np.arange(512)
    ridge = distribution(np.cos(2 * np.pi * (0.1 * steps + 0.1 * steps**2 / 512)), sigma=1).argmax(axis=0)
    np.testing.assert_allclose(ridge[100:400] / 512, 0.1 + 0.2 * steps[100:400] / 512, atol=0.006)


def test_a_low_sigma_removes_the_cross_term_between_two_tones():
    tones = np.cos(2 * np.pi * np.outer([40, 120], np.arange(512)) / 512).sum(axis=0)
    wigner, smoothed = (abs(distribution(tones, sigma=sigma)[80]).max() for sigma in (1e12, 0.05))
    assert smoothed < wigner / 50


def test_a_tone_is_found_in_its_band():
    tone = np.sin(2 * np.pi * 700 * np.arange(16000) / 16000).astype(np.float32)
    values = dict(
        zip(ChoiWilliams().feature_names(), ChoiWilliams().extract(Audio(tone, 16000)), strict=True)
    )
    assert [values[name] for name in ("peak_hz_band4", "mean_hz", "energy_band4")] == pytest.approx(
        [700, 700, 1], rel=1e-2
    )
