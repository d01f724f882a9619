import pytest

from chestlab.dsp.cycles import cycle_measures, whole_beats


def sounds_at(starts):
    return [sound for t in starts for sound in [(t, t + 0.12, "S1"), (t + 0.3, t + 0.39, "S2")]]


def test_measures_of_a_known_cycle():
    assert cycle_measures(sounds_at([0, 0.8, 1.6, 2.4])) == pytest.approx(
        {
            "heart_rate_bpm": 75,
            "s1_seconds": 0.12,
            "systole_seconds": 0.18,
            "s2_seconds": 0.09,
            "diastole_seconds": 0.41,
        }
    )


def test_a_beat_never_spans_a_missed_cycle_or_lacks_its_s2():
    sounds = sounds_at([0, 1, 2, 4, 5, 6])
    del sounds[3]
    assert whole_beats(sounds) == [(0, 1), (4, 5), (5, 6)]


def test_the_cap_keeps_the_most_usual_beats_in_order():
    assert whole_beats(sounds_at([0, 1.25, 2.25, 3, 4, 5]), max_beats=2) == [(1.25, 2.25), (3, 4)]


def test_no_complete_beat_gives_nothing():
    assert whole_beats(sounds_at([0])) == []
    assert cycle_measures([]) == {}
