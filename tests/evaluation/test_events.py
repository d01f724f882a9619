from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from chestlab.audio import Event
from chestlab.evaluation.events import duration_statistics, event_scores, tally

BEAT = [Event(1.0, 1.1, "S1"), Event(1.1, 1.3, "systole"), Event(1.3, 1.4, "S2"), Event(1.4, 2, "diastole")]


def coughs(found, truth):
    found, truth = ([Event(*span, "cough") for span in side] for side in (found, truth))
    return tally(found, truth, heart=False, labelled=False)


def test_each_rule_on_a_case_worked_by_hand():
    # One cough is found, two are merged into one, and one find is false.
    counts = coughs([(0, 0.5), (2, 4.5), (6, 7)], [(0, 1), (2, 3), (3.5, 4.5)])
    assert counts.tolist() == [[1, 3, 1, 3], [2, 3, 3, 3], [250, 400, 250, 300]]
    scores = event_scores([counts], ["a"])
    assert (scores["f1"], scores["overlap_f1"], scores["frame_f1"]) == pytest.approx((1 / 3, 0.8, 5 / 7))
    assert "f1_low" not in scores  # one subject gives no interval


spans = st.lists(st.tuples(st.integers(0, 6), st.integers(1, 5)).map(lambda s: (s[0], sum(s))), max_size=4)


@given(spans, spans)
def test_matching_is_the_best_one_to_one(found, truth):
    def close(a, b):
        ours, theirs = set(range(*a)), set(range(*b))
        return 2 * len(ours & theirs) >= len(ours | theirs)

    fewer, more = sorted([found, truth], key=len)
    assert coughs(found, truth)[0, 0] == max(sum(map(close, fewer, order)) for order in permutations(more))


@pytest.mark.parametrize(
    ("event", "matched", "counted"),
    [
        (Event(1.06, 1.16, "S1"), 1, 1),
        (Event(1.07, 1.17, "S1"), 0, 1),
        (Event(1.0, 1.1, "S2"), 0, 1),
        (Event(0.95, 1.04, "S1"), 1, 1),  # its centre is just before the annotated time
        (Event(1.7, 1.8, "S1"), 0, 1),
        (Event(3.0, 3.1, "S1"), 0, 0),
        (Event(1.1, 1.3, "systole"), 0, 0),
    ],
)
def test_heart_sounds_match_by_centre_and_label_where_annotated(event, matched, counted):
    assert tally([event], BEAT, heart=True, labelled=True)[0].tolist() == [matched, counted, matched, 2]


def test_nothing_found_or_nothing_there_gives_numbers():
    scores = event_scores([coughs([], []), coughs([], [(0, 1)]), coughs([(0, 1)], [])], list("abc"))
    assert (scores["f1"], scores["f1_low"], scores["n_found"]) == (0, 0, 1)
    assert scores["f1_high"] == pytest.approx(stats.binomtest(0, 2).proportion_ci().high)
    assert np.isfinite(list(scores.values())).all()


def test_the_interval_resamples_subjects_and_not_recordings():
    tallies = [coughs([(0, 1)] * (subject < 20), [(0, 1)]) for subject in range(40) for _ in range(5)]
    scores = event_scores(tallies, np.repeat(range(40), 5), bootstrap=4000)
    expected = np.array(stats.binom.interval(0.95, 40, 0.5)) / 40
    assert (scores["recall_low"], scores["recall_high"]) == pytest.approx(expected, abs=0.026)


def test_duration_statistics():
    lengths = stats.norm.ppf(np.linspace(0.0005, 0.9995, 1000), 0.5, 0.1)
    result = duration_statistics([Event(1, 1 + length) for length in lengths])
    assert [result[key] for key in ("low", "median", "high", "std")] == pytest.approx(
        [0.304, 0.5, 0.696, 0.1], abs=0.002
    )
    assert result["normality_p"] > 0.5
    assert "normality_p" not in duration_statistics([Event(0, 1)] * 30)
    assert duration_statistics([]) == {}
