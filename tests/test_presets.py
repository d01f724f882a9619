"""Each paper's full preset runs to its end, on a sliver of its budget and on simulated sound."""

import json
import shutil
from pathlib import Path

import pytest

from chestlab import workspace
from chestlab.cli import main
from chestlab.datasets import Coswara, SimulatedCough

HEARTS = "dataset=simulated_heart dataset.subjects=14 dataset.recordings_per_subject=1"
COUGHS = "dataset=simulated_cough dataset.subjects=20 dataset.recordings_per_subject=1 evaluation.folds=2"
HMM = "selector=pca arm=hmm_2x2 model.iterations=2 evaluation.folds=2"
CUT_DOWN = {
    "aquino2023_full": f"{COUGHS} subsample.positive_fraction=0.3 segmenter=intensity representation=chroma "
    "model=cnn model.epochs=1 model.channels=[4,4,4,4] balancer=polarity",
    "andrade2021_full": f"{COUGHS} representation.recipe=plain representation.size=16 arm=unshifted "
    "model.dense=8 model.epochs=1 model.channels=[4,4,4,4]",
    "tena2022_full": "dataset.root=coswara dataset.negative=[no_cough,other_cough] arm=rfe_by_model "
    "selector.drop=0.8 selector.folds=2 selector.trees=3 model=tuned_forest model.n_estimators=3 "
    "evaluation.folds=2",
    "mayorga2018_full": "dataset=simulated_heart ~dataset.max_subjects=null ~dataset.max_sounds=null "
    "dataset.subjects=4 dataset.unit=event dataset.positive=S1 dataset.negative=S2 segmenter=hilbert "
    f"representation=quartiles {HMM}",
    "mayorga2018_breath_full": f"dataset.subjects=4 segmenter=breath representation=mfcc_frames {HMM}",
    "jimenez2016_full": f"{HEARTS} segmenter.max_beats=1 representation.decomposition=fast_ceemdan "
    "representation.trials=2 representation.polarity=unipolar selector=sffs selector.max_features=2 "
    "model=pso_hmm model.particles=2 model.iterations=1 evaluation.repeats=2",
}


@pytest.fixture
def coswara():
    """Simulated coughs in Coswara's layout."""
    rows = ["id,covid_status,record_date,cough,fever"]
    kinds = ["positive_mild,2020-01-01,True,True", "healthy,2020-01-01,,", "positive_asymp,2020-01-01,,"]
    kinds += ["resp_illness_not_identified,2020-01-01,True,", "recovered_full,2020-01-01,True,"]
    for number, recording in enumerate(
        SimulatedCough(subjects=20, recordings_per_subject=1).read().recordings
    ):
        Path(f"coswara/p{number}").mkdir(parents=True)
        shutil.copy(recording.path, f"coswara/p{number}/cough-heavy.wav")
        rows.append(f"p{number},{kinds[number % 5]}")
    Path("coswara/combined_data.csv").write_text("\n".join(rows))


@pytest.mark.parametrize(
    "preset", [name for name in workspace.options("experiment") if name.endswith("_full")]
)
def test_a_full_preset_runs_to_its_end(preset, store, coswara):
    thrifty = "calibration.folds=1 metrics.bootstrap=100 jobs=1 output=best"
    assert main(["train", f"experiment={preset}", *f"{CUT_DOWN[preset]} {thrifty}".split()]) == 0
    assert 0 <= json.loads(Path("best/metrics.json").read_text())["auroc"] <= 1


def test_coswara_has_the_papers_groups_and_each_symptom(coswara):
    by_id = {
        recording.case: recording for recording in Coswara(root="coswara", labels="group").read().recordings
    }
    first = [by_id[f"p{number}"] for number in range(5)]
    assert [person.label for person in first] == [
        "covid",
        "no_cough",
        "covid",
        "other_cough",
        "recovered_full",
    ]
    assert [person.metadata["fever"] for person in first] == ["yes", "no", "no", "no", "no"]
    assert "asthma" not in first[0].metadata
