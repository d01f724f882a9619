import wave
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from chestlab import Event, InputError
from chestlab.datasets import Folders, Manifest
from chestlab.datasets.layout import PathFinder, files_in
from chestlab.datasets.manifest import read_manifest
from tests.datasets.own_files import column, listing, names, noted, touch


@pytest.mark.parametrize("on_disk", ["Audio/José 1.WAV", "Audio/Jose\u0301 1.WAV"])
@pytest.mark.parametrize(
    "written",
    [
        *("Audio/José 1.WAV", "Audio/Jose\u0301 1.WAV", "audio/josé 1.wav", "Audio/José 1"),
        *(r".\Audio\José 1.WAV", r"C:\Users\ward\Audio\José 1.WAV", "/elsewhere/Audio/José 1.WAV"),
    ],
)
def test_paths_typed_on_another_system_are_found(on_disk, written, workspace):
    touch(on_disk)
    assert column(listing(f"path,label\n{written},a\n"), "path") == [workspace / on_disk]


def test_a_path_that_could_mean_two_files_is_not_guessed(workspace):
    touch("a.wav", "a.mp3")
    assert not PathFinder(workspace).find("a").exists()


@pytest.mark.parametrize(("name", "page"), [("José", "cp1252"), ("José", "mac_roman"), ("кашель", "cp1251")])
def test_the_files_on_disk_tell_the_code_page(name, page):
    touch(f"{name}.wav")
    listed = listing(f"path,label\n{name}.wav,{name}\n".encode(page))
    assert column(listed, "label") == [name]
    assert page in listed.notes[0]


def test_other_column_names_spellings_and_annotations():
    touch("a.wav")
    Path("a.txt").write_text("0\t1\tcough\n")
    content = (
        "File,Result,Patient ID,Ward Name,annotations\na.wav,Covid,007,North,a.txt\nb.wav,COVID. ,7,north,\n"
    )
    columns = {"path": "file", "label": "Result", "subject": "patient id"}
    listed = listing(content, columns=columns)
    assert column(listed, "label") == ["Covid", "Covid"]
    assert column(listed, "subject") == column(listed, "case") == ["007", "7"]
    assert column(listed, "metadata") == [{"ward_name": "North"}] * 2
    assert column(listed, "annotations") == [(Event(0, 1, "cough"),), None]
    assert Manifest(confounders=["Ward Name"]).confounders == ["ward_name"]


def test_without_subjects_each_file_is_one_and_a_likely_column_is_named():
    touch("x/1.wav")
    listed = listing("path,label,patient_id\nx/1.wav,1.0,p\ny/1.wav,0,p\ny/2.wav,1,p\n")
    assert column(listed, "subject") == ["x/1.wav", "y/1.wav", "2"]
    assert column(listed, "label") == ["1", "0", "1"]
    assert "dataset.columns.subject=patient_id" in listed.notes[0]


def test_visits_numbered_within_subjects_are_separate_cases():
    touch("a.wav")
    listed = listing("path,label,subject,case\na.wav,1,p,1\nb.wav,0,P,2\nc.wav,0,q,1\n")
    assert column(listed, "case") == ["p/1", "p/2", "q/1"]
    assert "p and P" in listed.notes[0]


def test_a_decimal_comma_is_a_number():
    touch("a.wav")
    assert column(listing("path;label;age\na.wav;1;51,5\n"), "metadata") == [{"age": "51.5"}]


def test_prediction_needs_neither_labels_nor_files():
    Path("m.csv").write_text("path\nabsent.wav\n")
    assert column(read_manifest("m.csv", labelled=False), "label") == [""]


@pytest.mark.parametrize(
    ("content", "settings", "message"),
    [
        ("path,label\na.wav,1\n\nb.wav,\n", {}, "row 4 has nothing in the column 'label'"),
        ("path,label,subject\na.wav,1,\n", {}, "row 2 has nothing in the column 'subject'"),
        ("file,label\na.wav,1\n", {}, "no column 'path'.*dataset.columns.path"),
        ("path,label\na.wav,1\n", {"columns": {"subject": "who"}}, "no column 'who'"),
        ("path,label\n", {}, "no rows"),
        ("path,label\nb.wav,1\n", {}, "None of the files.*dataset.root"),
        ("path,label,annotations\na.wav,1,a.txt\n", {}, r"row 2: Cannot read .*a\.txt"),
    ],
)
def test_a_bad_manifest_names_the_row_and_the_cure(content, settings, message):
    touch("a.wav")
    with pytest.raises(InputError, match=message):
        listing(content, **settings)


@given(st.text('a./\\~:C "\né', max_size=12) | st.just("x" * 5000))
def test_any_path_gives_a_listing_or_a_message(written):
    touch("a.wav")
    with suppress(InputError):
        assert listing(f"path,label\na.wav,1\n{written},0\n").recordings[0].path.is_file()


@pytest.mark.parametrize("pattern", ["{subject}_*", r"^(p\d+)_", r"(?P<subject>[^_]+)_", r"p\d+"])
def test_folders_find_the_subject_by_a_pattern(pattern):
    touch("d/ill/p1_a.WAV", "d/ill/deep/p1_b.mp3", "d/well/p2_a.wav", "d/well/._p2_a.wav", "d/well/notes.txt")
    listed = Folders(path="d", subject_pattern=pattern).read()
    assert column(listed, "subject") == column(listed, "case") == ["p1", "p1", "p2"]
    assert column(listed, "label") == ["ill", "ill", "well"]


def test_a_subject_in_two_class_folders_has_two_cases():
    touch("d/ill/p1/north.wav", "d/well/p1/south.wav", "d/loose.wav")
    listed = Folders(path="d", subject_pattern="{subject}/{site}").read()
    assert column(listed, "case") == ["p1/ill", "p1/well"]
    assert column(listed, "metadata") == [{"site": "north"}, {"site": "south"}]
    assert len(listed.notes) == 2


@given(st.text("{}()?*P<>subject_\\[", max_size=8) | st.sampled_from(["{subject}{subject}", "{subject}{1}"]))
def test_any_pattern_gives_subjects_or_a_message(pattern):
    touch("d/ill/s_b.wav")
    try:
        assert all(column(Folders(path="d", subject_pattern=pattern).read(), "subject"))
    except InputError as error:
        assert "dataset.subject_pattern" in str(error)


def test_folders_take_what_the_decoder_reads_and_name_the_rest(caplog):
    touch("d/ill/a.amr", "d/ill/a.txt", "d/well/scan.pdf")
    with wave.open("d/well/b.rec", "wb") as file:
        file.setparams((1, 2, 8000, 0, "NONE", ""))
        file.writeframes(bytes(1600))
    listed = Folders(path="d", annotations="txt").read()
    assert names(listed) == ["a.amr", "b.rec"]
    assert noted(listed, r"^1 file.*not audio.*well/scan\.pdf")
    assert [file.name for file in files_in([Path("d")])] == ["a.amr", "b.rec"]
    assert "ill/a.txt; well/scan.pdf" in caplog.text
