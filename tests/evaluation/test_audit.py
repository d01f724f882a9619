import json
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.stats import chi2_contingency, mannwhitneyu
from sklearn.metrics import roc_auc_score

from chestlab.cli import main
from chestlab.datasets import Covid19Cough, Manifest
from chestlab.evaluation.audit import audit
from chestlab.evaluation.audit.association import by_level, by_order
from chestlab.evaluation.cohort import assemble
from chestlab.screener.cache import Cache
from tests.audio.forms import by_ffmpeg, by_libsndfile, sound


def clinic(count=24, files=None, **columns):
    """A sound manifest but for these files and columns. Odd rows are positive."""
    for index in range(count):
        content = (files or {}).get(index, by_libsndfile(sound(0.5, seed=index)))
        if content is not None:
            Path(f"{index}.wav").write_bytes(content)
    rows = np.arange(count)
    usual = {"path": [f"{index}.wav" for index in rows], "label": rows % 2, "subject": rows}
    pd.DataFrame(usual | columns).to_csv("m.csv", index=False)


def findings(**settings):
    return audit(Manifest(path="m.csv", **settings), Cache.of_workspace()).as_json()["findings"]


def kinds(**settings):
    return {finding["kind"]: finding for finding in findings(**settings)}


def test_a_sound_dataset_has_counts_and_no_findings(capsys):
    clinic(date=[f"day {index}" for index in range(24)])
    assert main(["audit", "dataset=manifest", "dataset.path=m.csv", "output=out", "jobs=1"]) == 0
    written = json.loads(Path("out/audit.json").read_text())
    assert [written[f"n_{name}"] for name in ("recordings", "subjects", "positive", "negative")] == [
        24,
        24,
        12,
        12,
    ]
    assert written["findings"] == []
    assert "Nothing is wrong" in capsys.readouterr().out


def test_every_planted_fault_is_found():
    def of(index, gain=1):
        return sound(0.5, seed=index) * gain

    planted = {
        0: None,
        1: b"not audio",
        2: by_libsndfile(of(2, 0)),
        3: by_libsndfile(np.clip(of(3, 9), -1, 1)),
        4: by_libsndfile(np.clip(of(4, 9), -1, 1) / 2),
        6: by_libsndfile(of(5), format="FLAC"),
        9: by_libsndfile(of(7)),
        12: by_libsndfile(of(10, 0.3)),
        14: by_ffmpeg(of(13), 16_000, "mp3", "libmp3lame", to_rate=44_100, write_xing="0"),
    }
    clinic(files=planted)
    named = {
        kind: sorted(int(Path(file).stem) for file in np.ravel(found.get("files") or found["groups"]))
        for kind, found in kinds().items()
    }
    assert named == {
        "missing": [0],
        "unreadable": [1],
        "silent": [2],
        "clipped": [3, 4],
        "conflicting_labels": [5, 6],
        "duplicates": [7, 9],
        "near_duplicates": [10, 12],
        "conflicting_copies": [13, 14],
        "shared_between_subjects": [5, 6, 7, 9, 10, 12, 13, 14],
    }


@pytest.mark.parametrize(
    ("columns", "settings", "kind"),
    [
        ({"label": "ill"}, {"positive": "ill"}, "one_class"),
        ({"label": ["a", "b", "c"] * 8}, {}, "classes"),
        ({"label": ["a", "b", "c"] * 8}, {"positive": "a", "negative": "b"}, "neither_class"),
        ({"site": ["a", "b"] * 12}, {"confounders": ["site"]}, "confounder_equals_label"),
        ({"site": "a"}, {"confounders": ["sight"]}, "unknown_confounder"),
        ({"subject": np.arange(24) // 2}, {}, "conflicting_case"),
        ({"label": ["ill", "well", "n/a"] * 8}, {"positive": "ill"}, "several_negatives"),
        ({}, {"unit": "event"}, "one_class"),
    ],
)
def test_what_would_stop_or_mislead_training_is_reported(columns, settings, kind):
    clinic(**columns)
    assert kind in kinds(**settings)


def test_a_predictive_column_comes_with_its_auroc_and_override():
    labels = np.arange(40) % 2
    ages = np.random.default_rng(0).normal(60 - 15 * labels, 8).round()
    clinic(40, age=ages, ward=np.where(np.arange(40) < 34, labels, 1 - labels), shoe=np.arange(40) // 2 % 3)
    found = {one["column"]: one for one in findings()}
    assert found.keys() == {"age", "ward"}
    assert found["age"]["auroc"] == pytest.approx(roc_auc_score(labels, -ages), abs=1e-4)
    assert found["ward"]["auroc"] == 0.85
    assert shlex.quote("dataset.confounders=[ward]") in found["ward"]["message"]


def test_the_override_for_a_technical_property_works():
    narrow = {index: by_libsndfile(sound(0.5, 8000, index), 8000) for index in [0, *range(3, 24, 2)]}
    clinic(files=narrow)
    assert "dataset.confounders=[sample_rate]" in [one["override"] for one in findings()]
    cohort = assemble(Manifest(path="m.csv", confounders=["sample_rate"]), Cache.of_workspace())
    assert set(cohort.strata) == {"8000", "16000"}


def test_the_statistics_are_scipys():
    rng, everyone, pooled = np.random.default_rng(0), np.arange(200), np.zeros(200, int)
    labels = rng.integers(0, 2, 200)
    values = rng.integers(0, 4, 200) + labels * rng.integers(0, 2, 200)
    test = mannwhitneyu(values[labels == 1], values[labels == 0], use_continuity=False)
    assert by_order(values, labels, everyone, pooled) == pytest.approx(
        (roc_auc_score(labels, values), test.pvalue)
    )
    expected = chi2_contingency(pd.crosstab(values, labels)).pvalue
    assert by_level(pd.Series(values), labels, everyone, pooled).p_value == pytest.approx(expected)


def test_the_known_faults_of_covid19_cough_are_found_unprompted(corpora):
    result = audit(Covid19Cough(confounders=[]), Cache.of_workspace())
    found = {one.details.get("column", one.kind): one.details for one in result.findings}
    assert (result.n_recordings, result.n_positive, result.n_negative) == (1324, 682, 642)
    assert found["conflicting_labels"]["count"] == 111
    assert found["unreadable"]["count"] == 2
    assert not found.keys() & {"truncated", "empty", "non_finite"}
    assert found["source"]["override"] == "dataset.confounders=[source]"
    assert found["sample_rate"]["auroc"] > 0.7
