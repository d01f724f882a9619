import csv
import shutil
from collections import Counter
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
import scipy.io

from chestlab import Event, InputError, datasets, read_audio


def write(files):
    for name, content in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(content)


def labels(dataset):
    return Counter(recording.label for recording in dataset.read().recordings)


def test_simulated_coughs_are_repeatable_and_where_their_annotations_say():
    dataset = datasets.SimulatedCough(subjects=20, prevalence=0.5, confounding=0.8)
    recordings = dataset.read().recordings
    assert Counter((one.label, one.metadata["site"]) for one in recordings) == {
        ("ill", "phone"): 18,
        ("ill", "clinic"): 2,
        ("healthy", "phone"): 2,
        ("healthy", "clinic"): 18,
    }
    audio = read_audio(recordings[0].path)
    inside = sum(
        np.square(audio.cut(start, end).samples).sum() for start, end, _ in recordings[0].annotations
    )
    assert inside > 0.99 * np.square(audio.samples).sum()
    recordings[0].path.unlink()
    assert read_audio(dataset.read().recordings[0].path).digest() == audio.digest()


def test_an_absent_corpus_says_how_to_get_it():
    with pytest.raises(InputError, match="chestlab fetch circor"):
        datasets.Circor(root="nowhere").read()


def test_circor_links_ids_and_knows_where_a_murmur_is_heard():
    write(
        {
            "c/training_data.csv": "Patient ID,Age,Sex,Murmur,Murmur locations,Campaign,Additional ID,"
            "Height,Weight,Pregnancy status\n1,Child,Male,Present,MV,CC2014,2,98.0,15.9,False\n"
            "2,nan,Male,Absent,nan,CC2015,1,nan,20.5,False\n3,Child,Male,Absent,nan,CC2015,nan,nan,nan,False\n",
            **{f"c/training_data/{name}": "" for name in ("1_AV.wav", "1_MV_1.flac", "2_AV.wav")},
            "c/training_data/1_AV.tsv": "0\t1\t0\n1\t1.1\t1\n1.1\t1.3\t2\n1.3\t1.4\t3\n" * 2,
        }
    )
    listing = datasets.Circor(root="c").read()
    assert [(one.subject, one.case, one.audible) for one in listing.recordings] == [
        ("1", "1", False),
        ("1", "1", True),
        ("1", "2", True),
    ]
    first, second, third = listing.recordings
    assert [event.label for event in first.annotations] == ["S1", "systole", "S2"]
    assert second.annotations is None
    assert third.metadata == {
        "campaign": "CC2015",
        "age_group": "unknown",
        "sex": "Male",
        "site": "AV",
        "age": "",
        "height": "",
        "weight": "20.5",
        "pregnancy_status": "False",
    }
    assert (first.metadata["age"], first.metadata["height"]) == ("Child", "98.0")
    assert "Only 2 of" in listing.notes[0]
    assert datasets.Circor(root="c", max_sounds=1).read().recordings[0].annotations == (Event(1, 1.1, "S1"),)


def test_cinc2016_leaves_noise_unannotated():
    write({"c/training-a/REFERENCE.csv": "a1,-1\n", "c/training-a/a1.wav": "", "c/hand_corrected/a/note": ""})
    states = [[1, "S1"], [201, "(N"], [301, "S2"], [401, "N)"], [2001, "S2"], [2201, "diastole"]]
    scipy.io.savemat("c/hand_corrected/a/a1_StateAns.mat", {"state_ans": np.array(states, dtype=object)})
    (recording,) = datasets.Cinc2016(root="c").read().recordings
    assert recording.label == "normal"
    assert recording.annotations == (Event(0, 0.1, "S1"), Event(1, 1.1, "S2"))


def test_cinc2016_takes_subjects_from_its_appendix():
    write(
        {"c/training-b/REFERENCE.csv": "b1,-1\nb2,-1\nb3,1\n"} | {f"c/training-b/b{n}.wav": "" for n in "123"}
    )
    assert "Appendix" in datasets.Cinc2016(root="c").read().notes[1]
    appendix = "Challenge record name,Diagnosis,Subject ID\nb1,é,98\nb2,,98\nb3,,\n"
    Path("c/Online Appendix_training set.csv").write_text(appendix, "latin-1")
    recordings = datasets.Cinc2016(root="c").read().recordings
    assert [(found.subject, found.case) for found in recordings] == [
        ("b-98", "b1"),
        ("b-98", "b2"),
        ("b3", "b3"),
    ]


def test_coughvid_keeps_recordings_with_a_status_and_a_cough():
    rows = "uuid,cough_detected,status\na,0.9,COVID-19\nb,0.1,healthy\nc,0.9,\nd,0.9,healthy\ne,0.9,healthy\n"
    write(
        {"c/top/metadata_compiled.csv": rows}
        | {f"c/top/{n}": "" for n in ("a.webm", "b.ogg", "c.wav", "d.ogg")}
    )
    assert labels(datasets.Coughvid(root="c")) == {"COVID-19": 1, "healthy": 1}
    assert "Only 3 of the corpus's 4" in datasets.Coughvid(root="c").read().notes[-1]


def test_hf_lung_groups_by_date_and_names_the_phases():
    stems = ("train/steth_20180814_09_37_11", "test/trunc_2018-08-14-10-00-00-L1_0")
    marks = "I 00:00:01.500 00:00:02.000\nE 00:00:02.500 00:00:03.000\n"
    write({f"c/{stem}.wav": "" for stem in stems})
    write(
        {f"c/{stems[0]}_label.txt": marks + "D 00:00:01.500 00:00:02.000\n", f"c/{stems[1]}_label.txt": marks}
    )
    test, train = datasets.HfLung(root="c").read().recordings
    assert test.subject == train.subject == "20180814"
    assert (train.label, test.label) == ("adventitious", "normal")
    assert train.annotations == (Event(1.5, 2, "inspiration"), Event(2.5, 3, "expiration"))


def test_real_covid19_cough(corpora):
    assert labels(datasets.Covid19Cough()) == {"covid": 682, "healthy": 642}
    assert labels(datasets.Covid19Cough(verified_only=True))["covid"] == 382


def test_real_cough_events(corpora):
    recordings = datasets.CoughEvents(unit="event").read().recordings
    lengths = {"cough": [], "other": []}
    for one in recordings:
        assert (one.label == "cough") == one.path.with_suffix(".txt").exists()
        assert one.label == "cough" or all(a.end <= b.start for a, b in pairwise(one.annotations))
        for event in one.annotations:
            lengths[event.label].append(event.duration)
    assert np.median(lengths["other"]) == pytest.approx(np.median(lengths["cough"]), rel=0.1)
    assert {"COVID-19", "healthy"} <= labels(datasets.CoughEvents(labels="covid")).keys()


def test_real_cinc2016_groups_set_b_by_the_person_in_its_original_names(corpora):
    with next((corpora / "cinc2016").rglob("Online*.csv")).open(encoding="latin-1") as appendix:
        people = {row[0]: row[2].partition("f")[0] for row in csv.reader(appendix) if row[1] == "training-b"}
    assert (len(people), len(set(people.values()))) == (490, 106)
    recordings = datasets.Cinc2016().read().recordings
    assert {found.label for found in recordings} == {"normal", "abnormal"}
    pairs = {(found.subject, people[found.case]) for found in recordings if found.metadata["set"] == "b"}
    assert len(pairs) == len(dict(pairs)) == len({person for _, person in pairs}) > 50


def test_real_circor_lists_no_state_twice(corpora):
    for recording in datasets.Circor().read().recordings:
        assert len(set(states := recording.annotations or ())) == len(states)


def test_real_layouts(corpora):
    assert len({one.subject for one in datasets.Circor(max_subjects=5).read().recordings}) == 5
    clips = {one.case: one for one in datasets.Esc50().read().recordings}
    assert clips["4-155650-A-24"].subject == clips["4-155650-B-24"].subject
    assert 0 < labels(datasets.Coswara()).total() < labels(datasets.Coswara(min_quality=0)).total()
    marks = shutil.copy(next((corpora / "hf_lung").rglob("*_label.txt")), ".")
    Path(marks.replace("_label.txt", ".wav")).touch()
    assert datasets.HfLung(root=".").read().recordings[0].annotations[0].label in (
        "inspiration",
        "expiration",
    )
