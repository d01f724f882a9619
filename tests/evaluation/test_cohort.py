from collections import Counter
from pathlib import Path

import numpy as np
import pytest
import soundfile
from hypothesis import given
from hypothesis import strategies as st

from chestlab.datasets import Manifest
from chestlab.errors import InputError
from chestlab.evaluation import GroupedKFold
from chestlab.evaluation.cohort import assemble
from chestlab.evaluation.study import Study
from chestlab.evaluation.subcohorts import thin_positives
from chestlab.screener.cache import Cache
from chestlab.screener.folds import subject_folds, subjects_by_class


def manifest(rows, **settings):
    """Rows of (sound, label, subject, site); equal sounds are equal audio, as WAV or FLAC."""
    lines = ["path,label,subject,site"]
    for number, (sound, *rest) in enumerate(rows):
        path = f"{number}.{'wav' if number % 2 else 'flac'}"
        if sound != "missing":
            noise = (
                np.zeros(4000)
                if sound == "silent"
                else np.random.default_rng(sound).integers(-9999, 9999, 4000)
            )
            soundfile.write(path, noise.astype(np.int16), 8000)
        lines.append(",".join(map(str, [path, *rest])))
    Path("clinic.csv").write_text("\n".join(lines))
    return Manifest(path="clinic.csv", **settings)


def cohort_of(rows, **settings):
    return assemble(manifest(rows, **settings), Cache.of_workspace())


def people(*labels):
    return [(number, label, f"p{number}", f"site{number // 2 % 2}") for number, label in enumerate(labels)]


def test_the_same_audio_joins_subjects_and_with_two_labels_is_left_out():
    rows = [
        (1, 1, "a", "x"),
        (1, 1, "b", "x"),
        (2, 1, "c", "x"),
        (2, 0, "d", "x"),
        ("missing", 0, "e", "x"),
        ("silent", 0, "f", "x"),
    ]
    cohort = cohort_of(rows)
    assert [(case.name, case.subject) for case in cohort.cases] == [("a", "a"), ("b", "a"), ("f", "f")]
    assert {one.case: one.reason for one in cohort.excluded} == {
        "c": "conflicting_labels",
        "d": "conflicting_labels",
        "e": "missing",
    }


def test_the_digest_follows_content_and_not_row_order():
    rows = people(0, 1, 0, 1)
    digest = cohort_of(rows).digest
    assert cohort_of(rows[::-1]).digest == digest
    assert cohort_of([(99, *rows[0][1:]), *rows[1:]]).digest != digest
    assert cohort_of(people(1, 0, 0, 1)).digest != digest


@pytest.mark.parametrize(
    ("labels", "settings", "expected"),
    [
        (("covid", "healthy"), {}, [1, 0]),
        ((0, 1), {"positive": 0}, [1, 0]),
        (("COVID", "flu", "well"), {"positive": "covid"}, [1, 0, 0]),
        (("covid", "flu", "well"), {"positive": "covid", "negative": "well"}, [1, 0]),
        (("covid", "flu", "well"), {"positive": ["covid", "flu"]}, [1, 1, 0]),
    ],
)
def test_labels_take_their_sides(labels, settings, expected):
    assert cohort_of(people(*labels), **settings).labels.tolist() == expected


@pytest.mark.parametrize(
    ("rows", "settings", "message"),
    [
        (people(*["covid"] * 6), {"positive": "covid"}, "only one class"),
        (people(*["covid", "flu", "well"] * 2), {}, "dataset.positive=LABEL"),
        (people(*["covid", "well"] * 5), {"positive": "covd"}, "Did you mean 'covid'"),
        (people(1, 1, 1, 0, 0, 0, 0, 0), {}, "evaluation.folds=3"),
        (people(*[0, 0, 1, 1] * 3), {"confounders": ["site"]}, "cannot be told apart"),
        (people(*[0, 1] * 5), {"confounders": ["sites"]}, "Did you mean 'site'"),
        ([(1, 0, "a", "x"), (2, 1, "a", "x")], {}, "'case' column"),
    ],
)
def test_a_mistake_gets_its_cure(rows, settings, message):
    with pytest.raises(InputError, match=message):
        Study.prepare(manifest(rows, **settings), GroupedKFold(), Cache.of_workspace())


def test_a_continuous_confounder_is_matched_in_bands():
    cohort = cohort_of([(n, n % 2, f"p{n:02}", 20 + n) for n in range(20)], confounders=["site"])
    assert sorted(set(cohort.strata)) == ["20 to 23", "24 to 27", "28 to 31", "32 to 35", "36 to 39"]


def test_thinning_drops_only_positives():
    thinned = thin_positives(cohort_of(people(*[0, 1] * 8)), 0.2, seed=0)
    assert np.bincount(thinned.labels).tolist() == [8, 2]


@given(
    st.lists(st.tuples(st.integers(0, 1), st.integers(0, 25)), min_size=10, max_size=80), st.integers(2, 5)
)
def test_folds_part_the_subjects_and_hold_both_classes_when_they_can(cases, count):
    labels, subjects = np.array(cases).T
    splits = subject_folds(labels, subjects, folds=count, seed=0)
    assert sorted(np.concatenate([split.test for split in splits])) == list(range(len(cases)))
    for train, test in splits:
        assert not set(subjects[train]) & set(subjects[test])
        assert set(labels[test]) == {0, 1} or subjects_by_class(labels, subjects, 2).min() < count


def test_folds_share_out_each_class_of_each_stratum():
    cohort = cohort_of(
        [(n, int(n % 10 < 3), f"p{n}", f"site{n % 2}") for n in range(50)], confounders=["site"]
    )
    for _, test in GroupedKFold().splits(cohort, seed=0):
        cells = Counter(zip(cohort.strata[test], cohort.labels[test], strict=True))
        assert cells == {("site0", 1): 2, ("site1", 1): 1, ("site0", 0): 3, ("site1", 0): 4}
