import tracemalloc

import numpy as np
import pytest

from chestlab.audio import Audio, read_audio
from chestlab.checks import sounds as simulated
from chestlab.datasets import Circor
from chestlab.errors import InputError
from chestlab.segmenters import Hilbert

RATE = 2000


def heart(bpm, systole, *, seconds=12, first=0.3, s2_level=0.7):
    """Tone bursts of 0.1 s in noise, and the middle of each."""
    t = np.arange(seconds * RATE) / RATE
    samples = np.random.default_rng(0).normal(0, 0.02, len(t))
    truth = []
    for s1 in np.arange(first, seconds, 60 / bpm):
        for middle, level, label in ((s1, 1.0, "S1"), (s1 + systole, s2_level, "S2")):
            if 0.1 < middle < seconds - 0.1:
                samples[round((middle - 0.05) * RATE) :][:200] += (
                    level * np.hanning(200) * np.sin(400 * t[:200])
                )
                truth.append((middle, label))
    return Audio(samples.astype(np.float32), RATE), truth


def assert_finds(events, truth):
    assert [event.label for event in events] == [label for _, label in truth]
    middles = [(event.start + event.end) / 2 for event in events]
    np.testing.assert_allclose(middles, [middle for middle, _ in truth], atol=0.02)


@pytest.mark.parametrize(("bpm", "systole"), [(48, 0.38), (75, 0.3), (130, 0.2)])
@pytest.mark.parametrize(("first", "s2_level"), [(0.3, 0.7), (-0.05, 1.5)])
def test_the_shorter_gap_names_the_sounds_whichever_is_first_or_louder(bpm, systole, first, s2_level):
    audio, truth = heart(bpm, systole, first=first, s2_level=s2_level)
    assert_finds(Hilbert().find(audio), truth)


def test_a_knock_in_diastole_does_not_swap_the_names():
    audio, truth = heart(60, 0.3)
    audio.samples[round(4.9 * RATE) :][:200] += np.hanning(200) * np.sin(np.arange(200) / 5)
    assert_finds(Hilbert().find(audio), truth)


def test_measures():
    segmenter = Hilbert()
    measures = segmenter.measure(segmenter.find(heart(75, 0.3)[0]))
    assert measures["heart_rate_bpm"] == pytest.approx(75, abs=0.5)
    assert measures["s1_seconds"] == pytest.approx(0.1, abs=0.025)
    assert measures["s1_seconds"] + measures["systole_seconds"] == pytest.approx(0.3, abs=0.015)
    assert measures["s2_seconds"] + measures["diastole_seconds"] == pytest.approx(0.5, abs=0.015)


def test_whole_beats_with_a_cap():
    segmenter = Hilbert(cut="beats", max_beats=3)
    beats = segmenter.find(heart(75, 0.3)[0])
    assert [beat.duration for beat in beats] == pytest.approx([0.8] * 3, abs=0.01)
    assert segmenter.measure(beats) == pytest.approx({"heart_rate_bpm": 75}, abs=1)


@pytest.mark.parametrize(
    "samples",
    [np.zeros(9000), np.ones(300), np.sin(np.arange(20000) / 5), np.random.default_rng(0).normal(size=40000)],
    ids=["silence", "brief", "hum", "noise"],
)
def test_no_heart_gives_no_events(samples):
    assert Hilbert().find(Audio(samples.astype(np.float32), RATE)) == []


def test_a_long_recording_has_no_seams_and_needs_little_memory():
    audio, truth = heart(75, 0.3, seconds=1200)
    tracemalloc.start()
    events = Hilbert().find(audio)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert_finds(events, truth)
    assert peak < 1.5 * audio.samples.nbytes


@pytest.mark.parametrize(
    "settings", [{"cut": "beat"}, {"max_beats": 0}, {"min_bpm": 200}, {"low_pass_hz": 900}]
)
def test_bad_settings_are_named(settings):
    with pytest.raises(InputError, match=f"segmenter.{next(iter(settings))}"):
        Hilbert(**settings)


def test_finds_most_annotated_sounds_of_real_children(corpora):
    hits = []
    for recording in Circor(max_subjects=8).read().recordings:
        found = Hilbert().find(read_audio(recording.path))
        hits += [
            any(e.label == label and abs(e.start + e.end - start - end) / 2 <= 0.06 for e in found)
            for start, end, label in recording.annotations or ()
            if label in ("S1", "S2")
        ]
    assert np.mean(hits) > 0.75


def test_the_quiet_beats_are_those_without_a_rub():
    audio = simulated.heart()
    noise = np.random.default_rng(0).normal(0, 0.03, 1000)
    audio.samples[2200:3200] += noise  # in the first beat's diastole
    beats = Hilbert(cut="beats").find(audio)
    assert len(beats) == 3
    assert Hilbert(cut="beats", max_beats=2, prefer="quiet").find(audio) == beats[1:]
