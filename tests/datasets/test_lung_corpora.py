import json
import shutil
import zipfile
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

import chestlab
from chestlab import InputError
from chestlab.cli import main
from chestlab.datasets import Icbhi, Sprsound
from chestlab.evaluation import Official
from chestlab.evaluation.result import Result
from chestlab.experiment import snapshot
from chestlab.screener.folds import calibration_splits
from tests.studies.clinic import Clinic, kinds, pipeline

LABELS = ["Normal", "CAS", "Poor Quality", "Normal", "CAS & DAS", "DAS"]


def sprsound(folder, children, labels, sounds):
    """Simulated recordings in SPRSound's layout, whose first features give the class away."""
    for place in (folder / labels, folder / sounds):
        place.mkdir(parents=True, exist_ok=True)
    clinic = Clinic(folder)
    clinic.rng = np.random.default_rng(children[0])
    named = np.resize(LABELS, len(children))
    frame = clinic.table(named, [8 * np.char.endswith(named, "AS"), 8 * (named == "Poor Quality")])
    for child, (path, label) in zip(children, frame[["path", "label"]].to_numpy(), strict=True):
        stem = f"{child}_4.5_1_p2_{len(labels)}{child}"
        (folder / path).rename(folder / sounds / f"{stem}.wav")
        breaths = [
            {"start": "200", "end": "300", "type": "Fine Crackle"},
            {"start": 0, "end": 150, "type": "Normal"},
        ]
        content = {"record_annotation": label, "event_annotation": breaths * (label != "Poor Quality")}
        (folder / labels / f"{stem}.json").write_text(json.dumps(content))


@pytest.fixture
def year(workspace):
    sprsound(year := workspace / "sprsound/BioCAS2022", range(1, 25), "train2022_json", "train2022_wav")
    return year


def evaluated(**settings):
    dataset, quick = Sprsound(root="sprsound", **settings), {"bootstrap": 50}
    return chestlab.evaluate(pipeline(), dataset, Official(folds=2), jobs=1, metrics=quick)


def test_without_the_test_set_it_cross_validates_and_says_so(year):
    result = evaluated()
    assert result.task.names == ("normal", "adventitious", "poor quality")
    assert result.metrics["n_cases"] == 24
    assert result.metrics["challenge_score"] > 0.8
    assert "not_comparable" in kinds(result.verdict)
    result.save(Path("result.json"))
    stored = Result.from_json(json.loads(Path("result.json").read_text()))
    assert stored.statistics["challenge_score"].value == result.metrics["challenge_score"]


def test_the_official_test_set_is_used_whole_and_never_trained_on(year):
    sprsound(year, range(24, 36), "test2022_json/inter_test_json", "test2022_wav")
    sprsound(year, range(2, 8), "test2022_json/intra_test_json", "test2022_wav")
    result = evaluated()
    assert set(result.predictions.subject) == set(map(str, range(24, 36)))
    assert [(left.case[:3], left.reason) for left in result.study.excluded] == [("24_", "in_test_set")]
    assert "not_comparable" not in kinds(result.verdict)


def test_a_breath_has_its_type_in_lower_case_and_another_task_replaces_the_challenges(year):
    dataset = Sprsound(root=str(year), unit="event", negative="normal")
    first = dataset.read().recordings[0]
    assert dataset.classes is None
    assert first.annotations == ((0, 0.15, "normal"), (0.2, 0.3, "fine crackle"))
    assert first.metadata == {
        "age": "4.5",
        "age_group": "2 to 5",
        "sex": "female",
        "site": "p2",
        "split": "train",
    }


def test_a_versioned_copy_keeps_its_challenge(year):
    dataset = Sprsound(root="sprsound")
    snapshot.write_index(snapshot.copy_recordings(dataset, dataset.read(), Path("copy")), Path("copy"))
    assert snapshot.read_snapshot("copy").read().challenge == "sprsound"


@pytest.mark.parametrize("content", ["{", "[]", '{"event_annotation": []}'])
def test_a_damaged_label_file_is_named(year, content):
    (file := next(year.glob("train2022_json/*"))).write_text(content)
    with pytest.raises(InputError, match=file.name):
        Sprsound(root="sprsound").read()


def test_a_class_of_one_subject_trains_in_every_calibration_split():
    labels, subjects = np.repeat([0, 1, 2], [20, 10, 2]), np.minimum(np.arange(32), 30)
    splits = calibration_splits(labels, subjects, folds=5, seed=0)
    assert len(splits) == 5
    for train, test in splits:
        assert (set(labels[train]), set(labels[test])) == ({0, 1, 2}, {0, 1})
        assert sorted([*train, *test]) == list(range(32))


def test_icbhi_is_fetched_from_its_three_files_and_matched_without_the_device(workspace):
    Clinic(workspace).table(["any"])
    with zipfile.ZipFile("all.zip", "w") as archive:
        archive.write("r0.wav", "ICBHI_final_database/101_1b1_Al_sc_Meditron.wav")
        archive.writestr("ICBHI_final_database/101_1b1_Al_sc_Meditron.txt", "0\t0.1\t1\t1\n0.1\t0.3\t0\t0\n")
    Path("split").write_text("101_1b1_Al_sc_AKGC417L\ttest\r\n\r\n")
    Path("diagnoses").write_text("101\tURTI")
    assert main(["fetch", "icbhi", "--from", "all.zip", "--from", "split", "--from", "diagnoses"]) == 0
    (recording,) = Icbhi(root="data/raw/icbhi").read().recordings
    assert [cycle.label for cycle in recording.annotations] == ["wheeze+crackle", "normal"]
    assert recording.metadata == {"device": "Meditron", "site": "Al", "diagnosis": "urti", "split": "test"}
    shutil.copy(recording.path, recording.path.with_name("stray.wav"))
    with pytest.raises(InputError, match=r"stray\.wav is not in"):
        Icbhi(root="data/raw/icbhi").read()


def test_the_real_corpora_have_their_published_counts(corpora):
    recordings = Sprsound().read().recordings
    assert (len(recordings), len({recording.subject for recording in recordings})) == (1949, 251)
    assert sum(len(recording.annotations or ()) for recording in recordings) == 6656
    assert Counter(r.metadata["split"] for r in Sprsound(test="intra").read().recordings)["test"] == 9
    assert {r.label for r in Icbhi().read().recordings} == {"healthy", "copd"}
