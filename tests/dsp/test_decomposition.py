from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from PyEMD import EMD
from scipy.signal import find_peaks

from chestlab import dsp
from chestlab.dsp import ensembles, sifting
from chestlab.errors import InputError
from chestlab.parallel import on_cores

COMPLETE = {
    "emd": dsp.emd,
    "fast_emd": dsp.fast_emd,
    "ceemdan": partial(dsp.ceemdan, trials=3),
    "fast_ceemdan": partial(dsp.ceemdan, trials=3, envelope="linear"),
    "hvd": dsp.hvd,
}
EVERY = {**COMPLETE, "eemd": partial(dsp.eemd, trials=3)}


def tone(cycles_a_sample, length=2048):
    return np.sin(2 * np.pi * cycles_a_sample * np.arange(length))


def beat(length, seed=0):
    """Two thumps in noise, with a range of 2, the scale at which PyEMD's thresholds apply."""
    t = np.linspace(0, 1, length)
    x = np.sin(300 * t) * (np.exp(-(((t - 0.2) / 0.04) ** 2)) + np.exp(-(((t - 0.6) / 0.03) ** 2)))
    x += np.random.default_rng(seed).normal(0, 0.05, length)
    return 2 * x / np.ptp(x)


@pytest.mark.parametrize("length", [9, 20, 57, 300, 2500])
def test_emd_equals_pyemd(length):
    for seed in range(2 if length > 100 else 15):
        x, reference = beat(length, seed), EMD()
        reference.emd(x)
        np.testing.assert_allclose(dsp.emd(x), np.vstack(reference.get_imfs_and_residue()), atol=1e-9)


def test_flat_tops_are_extrema_as_in_pyemd():
    x = np.clip(1.3 * tone(0.031, 700) + 0.4 * tone(0.0043, 700), -1, 1)
    np.testing.assert_allclose(dsp.emd(x, max_modes=1)[0], EMD().emd(x, max_imf=1)[0], atol=1e-9)


@pytest.mark.parametrize("length", [64, 65, 66, 67, 130, 131])
def test_extrema_are_scipys_peaks_wherever_a_plateau_lies(length):
    """Extrema are sought 64 samples at a time, and by another route once two neighbours are equal."""
    found = np.empty(length, np.int64)
    for flat in [None, *range(length - 1)]:
        x = beat(length)
        if flat is not None:
            x[flat + 1] = x[flat]
        peaks = [find_peaks(side * x, plateau_size=1)[1] for side in (1, -1)]
        middles = np.concatenate([(peak["left_edges"] + peak["right_edges"]) / 2 for peak in peaks])
        np.testing.assert_array_equal(found[: sifting._find_extrema(x, found)], np.sort(np.rint(middles)))


def test_a_sift_reads_nothing_that_an_earlier_one_left():
    for seed in range(200):
        x = beat(8 + seed % 30, seed)
        modes = []
        for leftover in (0.0, np.nan):
            scratch = sifting.scratch_for(len(x))
            for buffer in (scratch.times, scratch.pieces, scratch.solver, scratch.envelopes):
                buffer.fill(leftover)
            modes.append(ensembles.plain(x, cubic=True, max_modes=9, scratch=scratch))
        np.testing.assert_array_equal(*modes)


@pytest.mark.parametrize("envelope", ["cubic", "linear"])
@pytest.mark.parametrize("method", [dsp.emd, partial(dsp.eemd, trials=3), partial(dsp.ceemdan, trials=3)])
def test_backends_agree(method, envelope):
    x = 0.01 * beat(512)  # a length that is a noise bank's own, so both draw the same noise
    ours, theirs = (method(x, envelope=envelope, max_modes=4, backend=name) for name in ("numba", "pyemd"))
    np.testing.assert_allclose(ours, theirs, atol=1e-8)


def test_ceemdan_stops_where_pyemd_does():
    x = beat(384)
    np.testing.assert_allclose(dsp.ceemdan(x, trials=3), dsp.ceemdan(x, trials=3, backend="pyemd"), atol=1e-6)


@pytest.mark.parametrize("name", COMPLETE)
@given(x=arrays(np.int16, st.integers(1, 80), elements=st.integers(-3, 3) | st.integers(-30000, 30000)))
def test_modes_sum_to_any_signal(name, x):
    np.testing.assert_allclose(COMPLETE[name](x).sum(axis=0), x, atol=1e-6)


def test_eemd_leaves_only_the_mean_of_its_noise():
    x = beat(1000)
    error = dsp.eemd(x, trials=25, noise=0.05).sum(axis=0) - x
    assert error.std() == pytest.approx(0.05 * np.ptp(x) / 5, rel=0.1)


@pytest.mark.parametrize("name", EVERY)
@pytest.mark.parametrize("x", [np.zeros(50), np.full(50, 3.0), np.arange(50.0)])
def test_a_constant_or_a_trend_is_its_own_residue(name, x):
    np.testing.assert_array_equal(EVERY[name](x), [x])


@pytest.mark.parametrize("name", EVERY)
def test_level_does_not_matter_and_input_is_left_alone(name):
    x = beat(400)
    np.testing.assert_allclose(EVERY[name](x / 2**20) * 2**20, EVERY[name](x))
    np.testing.assert_array_equal(x, beat(400))


@pytest.mark.parametrize("method", [dsp.emd, dsp.fast_emd, dsp.hvd])
def test_two_tones_come_apart(method):
    fast, slow = tone(0.06), 0.5 * tone(0.009)
    modes = method(fast + slow, max_modes=2)
    assert np.corrcoef(modes[0], fast)[0, 1] > 0.99
    assert np.corrcoef(modes[1], slow)[0, 1] > 0.97


def test_hvd_follows_a_chirp():
    t = np.arange(4000)
    chirp = np.cos(2 * np.pi * (0.05 * t + 5e-6 * t**2))
    modes = dsp.hvd(chirp + 0.4 * tone(0.02, 4000), max_modes=1)
    np.testing.assert_allclose(modes[0, 500:-500], chirp[500:-500], atol=0.02)


def test_noise_cures_mode_mixing():
    slow = tone(0.01)
    x = slow + 0.2 * tone(0.2) * (np.arange(2048) // 300 % 2)

    def best(modes):
        return max(np.corrcoef(mode, slow)[0, 1] for mode in modes)

    assert best(dsp.emd(x)) < 0.9 < 0.97 < best(dsp.ceemdan(x, trials=30, noise=0.2))


@pytest.mark.parametrize("method", [dsp.eemd, dsp.ceemdan])
def test_the_seed_alone_decides_the_noise(method):
    run = partial(method, beat(700), trials=3, max_modes=2)
    first = run(seed=1)
    ensembles._shared_noise_modes.cache_clear()
    method(beat(750), trials=3, seed=1)
    np.testing.assert_array_equal(run(seed=1), first)
    assert not np.allclose(run(seed=2), first)


def test_beats_decompose_alike_on_two_cores():
    beats = [beat(300), beat(340, 1)]
    with on_cores(2):
        results = dsp.decompose_each(dsp.ceemdan, beats, trials=2)
    for x, modes in zip(beats, results, strict=True):
        np.testing.assert_allclose(modes, dsp.ceemdan(x, trials=2), atol=1e-12)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: dsp.emd([]), "one row"),
        (lambda: dsp.emd(np.ones((2, 9))), "one row"),
        (lambda: dsp.emd([0, np.nan, 1]), "not numbers"),
        (lambda: dsp.emd(beat(20), backend="emd"), "pyemd"),
        (lambda: dsp.emd(beat(20), max_modes=0), "max_modes"),
        (lambda: dsp.eemd(beat(20), trials=0.5), "trials"),
        (lambda: dsp.ceemdan(beat(20), envelope="spline"), "cubic"),
        (lambda: dsp.ceemdan(np.zeros(10**6)), "into beats"),
        (lambda: dsp.hvd(beat(20), cutoff=20), "cycles a sample"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()
