from collections import Counter

import pytest

from chestlab import read_audio
from chestlab.datasets import CoughEvents, SimulatedHeart
from chestlab.datasets.cough_phases import CoughPhases
from chestlab.datasets.detected import Detected
from chestlab.segmenters import Hilbert


def test_a_detectors_events_replace_the_annotations_and_stay_marked_as_simulated():
    dataset = Detected(source=SimulatedHeart(subjects=2), detector=Hilbert(), max_events=4)
    listing = dataset.read()
    recording = listing.recordings[0]
    assert list(recording.annotations) == Hilbert().find(read_audio(recording.path))[:4]
    assert dataset.simulated
    assert "a detector's" in listing.notes[-1]


def test_every_cough_gives_its_first_phase_and_all_clips_are_as_long(corpora):
    coughs = [event for recording in CoughEvents().read().recordings for event in recording.annotations or ()]
    clips = [event for recording in CoughPhases().read().recordings for event in recording.annotations]
    assert [clip.start for clip in clips if clip.label == "first_phase"] == [cough.start for cough in coughs]
    assert [clip.duration for clip in clips] == pytest.approx([0.1] * len(clips))
    assert min(Counter(clip.label for clip in clips).values()) > 500
