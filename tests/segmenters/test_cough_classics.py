import tracemalloc

import numpy as np
import parselmouth
import pytest
from hypothesis import given
from hypothesis import strategies as st
from parselmouth.praat import call
from PyEMD import EMD
from scipy import ndimage, signal

from benchmarks.hysteresis_peer import hysteresis_loop
from chestlab.audio import Audio, Event, read_audio
from chestlab.errors import AudioError, InputError
from chestlab.segmenters import Annotations, Emd, Hysteresis, Intensity, Window

BURSTS = [(0.5, 0.9), (1.6, 2.1), (3.0, 3.35)]


def bursts(spans=BURSTS, *, seconds=4.0, rate=16000):
    time = np.arange(round(seconds * rate)) / rate
    level = 0.001 + 0.2 * sum(((start <= time) & (time < end) for start, end in spans), 0 * time)
    return Audio((level * np.random.default_rng(0).normal(size=len(time))).astype(np.float32), rate)


def times(events):
    return np.reshape([event[:2] for event in events], (-1, 2))


def praat(audio):
    sound = parselmouth.Sound(audio.samples.astype(float), audio.rate)
    grid = call(sound, "To TextGrid (silences)", 101, 0, -22.17, 0.2185, 0.1, "", "sound")
    intervals = range(1, call(grid, "Get number of intervals", 1) + 1)
    sounding = [index for index in intervals if call(grid, "Get label of interval", 1, index)]
    return [
        [call(grid, f"Get {edge} time of interval", 1, index) for edge in ("start", "end")]
        for index in sounding
    ]


@pytest.mark.parametrize("segmenter", [Hysteresis(), Intensity(), Emd(threshold=0.1)], ids=type)
class TestEach:
    @pytest.mark.parametrize("rate", [8000, 44100])
    def test_finds_bursts_at_any_level(self, segmenter, rate):
        loud = bursts(rate=rate)
        for audio in (loud, Audio(loud.samples / 64, rate)):
            np.testing.assert_allclose(times(segmenter.find(audio)), BURSTS, atol=0.08)

    @pytest.mark.parametrize("samples", [np.zeros(16000), np.zeros(0), np.ones(1), np.arange(500) / 500])
    def test_silence_and_scraps_hold_no_event(self, segmenter, samples):
        assert segmenter.find(Audio(samples.astype(np.float32), 16000)) == []


@pytest.mark.parametrize(
    "segmenter", [Hysteresis(), Intensity(), Emd(rate=1000, cutoff_hz=400, modes=[1, 2])], ids=type
)
def test_a_long_recording_needs_about_one_more_copy_of_its_samples(segmenter):
    audio = Audio(np.tile(bursts().samples, 150), 16000)
    segmenter.find(bursts())  # compiling is not counted
    tracemalloc.start()
    events = segmenter.find(audio)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2 * audio.samples.nbytes
    np.testing.assert_allclose(times(events) % 4, BURSTS * 150, atol=0.08)


@pytest.mark.parametrize("release_seconds", [0.01, 0.014, 0.02])
@given(
    steps=st.lists(
        st.tuples(st.sampled_from([0.0, 0.01, 0.3, 1.0]), st.integers(1, 25)), min_size=1, max_size=40
    )
)
def test_hysteresis_equals_the_loop_over_samples(release_seconds, steps):
    samples = np.append(np.repeat(*zip(*steps, strict=True)), [1] + [0] * 300).astype(np.float32)
    settings = Hysteresis(rate=1000, min_seconds=0.02, release_seconds=release_seconds)
    for part in (samples, samples[:-299]):
        np.testing.assert_allclose(
            times(settings.find(Audio(part, 1000))), times(hysteresis_loop(part, settings))
        )


@pytest.mark.parametrize("rate", [8000, 44100])
@pytest.mark.parametrize("spans", [BURSTS, [(0.1, 0.5), (0.65, 1), (1.5, 1.52), (3, 3.9)], [(0, 4)]])
@pytest.mark.filterwarnings("ignore:The loudest and softest")
def test_intensity_equals_praat(spans, rate):
    audio = bursts(spans, rate=rate)
    np.testing.assert_allclose(times(Intensity().find(audio)), times(praat(audio)), atol=1e-6)


def test_real_coughs_agree_with_both_references(corpora):
    for file in sorted((corpora / "cough_events" / "Data").glob("*.flac"))[:15]:
        audio = read_audio(file)
        np.testing.assert_allclose(times(Intensity().find(audio)), times(praat(audio)), atol=0.8 / 100)
        looped = hysteresis_loop(audio.at(12000), Hysteresis())
        np.testing.assert_allclose(times(Hysteresis().find(audio)), times(looped), atol=1e-4)


def test_emd_follows_pyemds_modes_and_can_skip_the_first_event():
    audio = bursts(BURSTS[:2], seconds=2.5, rate=4000)
    passed = signal.lfilter(*signal.cheby2(2, 10, 1000, fs=4000), audio.samples)
    amplitude = abs(signal.hilbert(EMD().emd(passed, max_imf=6)[4:6])).sum(axis=0)
    smooth = ndimage.uniform_filter1d(amplitude, 200)
    above = smooth > np.median(smooth) + 0.2 * (smooth.max() - np.median(smooth))
    events = Emd(threshold=0.2, min_gap_seconds=0, min_seconds=0).find(audio)
    np.testing.assert_allclose(times(events).ravel(), np.flatnonzero(np.diff(above)) / 4000, atol=0.015)
    assert Emd(skip_first=True).find(audio) == Emd().find(audio)[1:]


@pytest.mark.parametrize(
    ("seconds", "expected"),
    [(4, [(0, 2), (1, 3), (2, 4)]), (3.5, [(0, 2), (1, 3), (1.5, 3.5)]), (0.5, [(0, 0.5)])],
)
def test_windows_cover_the_recording(seconds, expected):
    np.testing.assert_allclose(times(Window().find(bursts(seconds=seconds))), expected)


def test_annotations_are_filtered_ordered_and_cut_to_the_recording():
    marked = (Event(3.5, 5, "S1"), Event(1, 2, "S2"), Event(0, 1, "S1"), Event(6, 7, "S1"))
    audio = Audio(bursts().samples, 16000, annotations=marked)
    assert Annotations(labels="s1").find(audio) == [Event(0, 1, "S1"), Event(3.5, 4, "S1")]
    assert [event.label for event in Annotations().find(audio)] == ["S1", "S2", "S1"]
    with pytest.raises(AudioError, match="'annotations' column"):
        Annotations().find(bursts())


@pytest.mark.parametrize(
    ("segmenter", "settings"),
    [
        (Window, {"hop_seconds": 0}),
        (Hysteresis, {"low": 3}),
        (Hysteresis, {"pad_seconds": "a"}),
        (Emd, {"modes": [0]}),
        (Emd, {"cutoff_hz": 9000}),
        (Intensity, {"below_peak_db": -22}),
    ],
)
def test_bad_settings_are_named(segmenter, settings):
    with pytest.raises(InputError, match=f"segmenter.{next(iter(settings))}"):
        segmenter(**settings)
