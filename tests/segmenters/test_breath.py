import tracemalloc

import numpy as np
import pytest
from scipy.signal import butter, sosfilt

from chestlab.audio import Audio, read_audio
from chestlab.datasets import HlsCmds, SimulatedBreath, Sprsound
from chestlab.errors import InputError
from chestlab.evaluation.segmentation import Reference, score_segmenter
from chestlab.segmenters import Breath

RATE = 4000
PHASES = [(1.0, 2.3), (2.6, 4.4), (5.5, 6.8), (7.1, 8.9), (10.0, 11.3), (11.6, 13.4)]


def lung(phases=PHASES, bands=((200, 700), (200, 700))):
    random = np.random.default_rng(0)
    samples = random.normal(0, 0.002, 14 * RATE)
    for index, (start, end) in enumerate(phases):
        band = butter(2, bands[index % 2], "bandpass", fs=RATE, output="sos")
        hiss = sosfilt(band, random.normal(0, 0.1, round((end - start) * RATE)))
        samples[round(start * RATE) :][: len(hiss)] += hiss
    return samples.astype(np.float32)


def heart():
    t = np.arange(14 * RATE) / RATE
    return (np.sin(2 * np.pi * 70 * t) * np.exp(-(((t % 0.4 - 0.1) / 0.02) ** 2))).astype(np.float32)


def stereo(mixing):
    channels = np.float32(mixing) @ np.array([lung(), heart()])
    return Audio(channels.mean(axis=0), RATE, channels)


@pytest.mark.parametrize("skipped", [0, 1])
def test_finds_and_names_the_phases(skipped):
    events = Breath().find(Audio(lung(PHASES[skipped:]), RATE))
    np.testing.assert_allclose([event[:2] for event in events], PHASES[skipped:], atol=0.05)
    assert [event.label for event in events] == (["inspiration", "expiration"] * 3)[skipped:]


def test_sounds_that_stand_alone_are_inspirations():
    audio = Audio(lung([(1.0, 1.8), (3.9, 4.9), (7.0, 7.7), (9.8, 10.9), (13.0, 13.7)]), RATE)
    assert {event.label for event in Breath().find(audio)} == {"inspiration"}
    assert {event.label for event in Breath(naming="timing").find(audio)} == {"inspiration", "expiration"}


@pytest.mark.parametrize(
    ("heard", "breaths"),
    [
        (PHASES, [(0.9, 4.4), (5.4, 8.9), (9.9, 13.4)]),
        (PHASES[1:], [(5.4, 8.9), (9.9, 13.4)]),
        # A silent expiration ends at 0.7 of the cycle, here of 4 s, or with the recording.
        ([(0.0, 0.6), (4.0, 5.0), (8.0, 9.0), (12.0, 13.0)], [(3.9, 6.7), (7.9, 10.7), (11.9, 14.0)]),
        ([(4.0, 5.0)], [(3.9, 5.3)]),
        ([(0.0, 1.0)], []),
    ],
)
def test_whole_breaths(heard, breaths):
    events = Breath(cut="cycles").find(Audio(lung(heard), RATE))
    np.testing.assert_allclose([event[:2] for event in events], breaths, atol=0.06)
    assert all(event.label == "breath" for event in events)


def test_real_breaths_are_scored_whatever_their_type(corpora):
    recordings = Reference.of(Sprsound()).recordings[::60]
    phases, cycles = (
        score_segmenter(Breath(cut=cut), Reference(recordings, []), bootstrap=0).metrics["f1"]
        for cut in ("phases", "cycles")
    )
    assert 0.2 < phases < 0.5 < cycles


def test_phases_that_run_together_are_split_at_the_dip():
    samples = lung([(1.0, 4.0)])
    samples[round(2.2 * RATE) : round(2.45 * RATE)] *= 0.25
    first, second = Breath().find(Audio(samples, RATE))
    assert 2.2 <= first.end == second.start <= 2.45


def test_the_mfcc_rule_calls_the_lower_coefficient_an_expiration():
    """c1 is the spectrum's tilt, so it is lower for the brighter sound."""
    audio = Audio(lung(bands=((200, 400), (900, 1600))), RATE)
    events = Breath(naming="mfcc", coefficient=1).find(audio)
    assert [event.label for event in events] == ["inspiration", "expiration"] * 3


@pytest.mark.parametrize(
    "mixing", [[[1, 0.6], [0.5, 1]], [[0.4, -1], [1, 0.9]], [[1, 1], [0.2, 1], [0.5, 0]]]
)
def test_ica_recovers_the_lung_at_its_own_level(mixing):
    error = Breath().source(stereo(mixing)).samples - lung()
    assert error.std() < 0.03 * lung().std()
    assert len(Breath().find(stereo(mixing))) == len(PHASES)


@pytest.mark.parametrize("second", [0.0, 0.5])
def test_a_dead_or_copied_channel_is_one_channel(second):
    np.testing.assert_array_equal(Breath().source(stereo([[1, 0], [second, 0]])).samples, lung())


@pytest.mark.parametrize(
    "samples",
    [np.zeros(9000), np.arange(100), np.random.default_rng(0).normal(size=60000), heart()],
    ids=["silence", "brief", "noise", "heart"],
)
def test_no_breath_gives_no_events(samples):
    hiss = np.random.default_rng(1).normal(0, 0.002 * np.ptp(samples), len(samples))
    assert Breath().find(Audio((samples + hiss).astype(np.float32), RATE)) == []


def test_a_long_recording_needs_little_memory():
    short = stereo([[1, 0.6], [0.5, 1]])
    Breath().find(short)  # imports
    audio = Audio(np.tile(short.samples, 60), RATE, np.tile(short.channels, 60))
    tracemalloc.start()
    events = Breath().find(audio)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert len(events) == 60 * len(PHASES)
    assert peak < 2.5 * audio.channels.nbytes


@pytest.mark.parametrize(
    "settings", [{"naming": "time"}, {"ratios": [0.5]}, {"coefficient": 26}, {"votes": 0}]
)
def test_bad_settings_are_named(settings):
    with pytest.raises(InputError, match=f"segmenter.{next(iter(settings))}"):
        Breath(**settings)


def test_simulated_breathing_is_recovered():
    for recording in SimulatedBreath(subjects=3).read().recordings:
        events = Breath().find(read_audio(recording.path))
        assert [event.label for event in events] == [event.label for event in recording.annotations]
        np.testing.assert_allclose([e[:2] for e in events], [e[:2] for e in recording.annotations], atol=0.3)


def test_the_manikin_breathes_about_three_times_a_recording(corpora):
    counts = [len(Breath().find(read_audio(r.path))) for r in HlsCmds().read().recordings[::3]]
    assert min(counts) >= 4
    assert max(counts) <= 8
