from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from chestlab import InputError
from tests.datasets.own_files import column, listing, names, noted, touch

WIDE = "subject,label,rec_1,rec_2,age\np1,1,a1,a2,30\np2,0,b1,b2,\n"


@pytest.mark.parametrize("paths", [["rec_1", "Rec 2"], "rec_*", ["rec_?"]])
def test_each_cell_of_a_wide_sheet_is_a_recording(paths):
    touch("a1.wav", "a2.wav", "b1.wav", "b2.wav")
    listed = listing(WIDE, columns={"path": paths})
    assert names(listed) == ["a1.wav", "a2.wav", "b1.wav", "b2.wav"]
    assert column(listed, "subject") == column(listed, "case") == ["p1", "p1", "p2", "p2"]
    assert column(listed, "metadata") == [{"age": "30"}] * 2 + [{"age": ""}] * 2
    assert not listed.notes


def test_a_wide_row_is_one_subject_and_may_have_gaps():
    touch("a1.wav", "a2.wav", "b2.wav")
    listed = listing("label,rec_1,rec_2\n1,a1,a2\n0,NA,b2\n0,,-\n", columns={"path": "rec_*"})
    assert column(listed, "subject") == ["a1", "a1", "b2"]
    assert noted(listed, "1 row.*no recording.*row 4") and noted(listed, "each row counts as its own subject")


def test_a_column_of_files_that_is_left_out_or_has_none_is_noted():
    touch("a1.wav", "a2.wav", "b1.wav", "b2.wav")
    assert noted(listing(WIDE, columns={"path": "rec_1"}), "'rec_2' seems to name recordings")
    assert noted(listing(WIDE, columns={"path": ["rec_1", "age"]}), "'age' names no file")


@pytest.mark.parametrize(
    "files", ["{id}_*.wav", "{ID}_*", "{id}*", "{id}_?V.WAV", "**/{id}_[AM]V.wav", r".\{id}_*.wav"]
)
def test_a_row_for_each_patient(files):
    touch("1_AV.wav", "1_AV.tsv", "1_MV.wav", "12_AV.wav", "13_AV.wav")
    listed = listing("id,label\n1,1\n12,0\n14,0\n", files=files)
    assert names(listed) == ["1_AV.wav", "1_MV.wav", "12_AV.wav"]
    assert column(listed, "subject") == ["1", "1", "12"]
    assert noted(listed, r"row 4 \(14\)") and noted(listed, "match no row.*13_AV.wav")
    assert len(listed.notes) == 2


def test_ids_that_were_exported_as_decimals_match():
    touch("011_a.wav")
    assert names(listing("id,label\n11.0,1\n", files="{id:03}_*")) == ["011_a.wav"]


def test_a_cell_in_a_template_is_not_a_glob():
    touch("a[1]/x.wav", "a1/x.wav")
    assert column(listing("id,label\na[1],1\n", files="{id}/*"), "path") == [Path("a[1]/x.wav").resolve()]


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ("{id}_*.wav", "a_b_1.wav to both row 2 and row 3"),
        ("*.wav", "needs a column's name in braces"),
        ("{who}_*.wav", "no column 'who'"),
        ("audio/{id}.wav", "matches no audio"),
    ],
)
def test_a_bad_template_is_refused(files, message):
    touch("a_1.wav", "a_b_1.wav")
    with pytest.raises(InputError, match=message):
        listing("id,label\na,1\na_b,0\n", files=files)


@given(st.lists(st.sampled_from(["{id}", "{id:03}", *"{}[]!*?-\\a_", "**/"]), max_size=6).map("".join))
def test_any_template_gives_recordings_or_a_message(files):
    touch("a_1.wav")
    with suppress(InputError):
        assert names(listing("id,label\na,1\n", files=f"./{files}")) == ["a_1.wav"]


@pytest.mark.parametrize("separator", [",", ";", "\t", "  "])
def test_a_sheet_with_no_header_keeps_its_first_row(separator):
    touch("r1.wav", "r2.wav", "r3.wav")
    listed = listing("r1,-1\nr2,1\nr3,-1\n".replace(",", separator), header=["path", "label"])
    assert column(listed, "label") == ["-1", "1", "-1"]


def test_a_first_row_with_no_label_is_not_taken_for_a_title():
    touch("r1.wav", "r2.wav")
    with pytest.raises(InputError, match="row 2 has nothing in the column 'label'"):
        listing("Ward 3\nr1,\nr2,1\n", header=["path", "label"])


def test_a_header_that_is_there_after_all_is_no_recording():
    touch("ann.wav", "bob.wav")
    listed = listing("File,Result\nann,ill\nbob,well\n", header=["path", "label"])
    assert column(listed, "label") == ["ill", "well"]
    assert noted(listed, "File, Result")
    assert column(listing("ann,ill\nbob,well\n", header=["path", "label"]), "label") == ["ill", "well"]


@pytest.mark.parametrize("written", ["a_1.wav", "A_1", "ward/a_1.wav", r"ward\a_1", "a_1.mp3", "a"])
def test_an_incomplete_path_that_fits_one_file(written, workspace):
    touch("audio/ward/a_1.wav", "audio/ward/a_1.txt", "audio/aa_1.wav")
    listed = listing(f"path,label\n{written},1\n")
    assert column(listed, "path") == [workspace / "audio/ward/a_1.wav"]
    assert noted(listed, "incomplete.*audio/ward/a_1.wav")


@pytest.mark.parametrize("files", [("x/a.wav", "y/a.wav"), ("a.mp3", "a.wav"), ("a_1.wav", "a_2.wav")])
def test_an_incomplete_path_that_fits_several_is_refused(files):
    touch("b.wav", *files)
    with pytest.raises(InputError, match=f"row 3: 'a' could mean any of 2 files: {', '.join(files)}"):
        listing("path,label\nb.wav,0\na,1\n")


def test_paths_that_start_from_a_folder_that_is_not_here():
    touch("train/a.wav")
    listed = listing("path,label\n./dataset/train/a.wav,1\n")
    assert column(listed, "path") == [Path("train/a.wav").resolve()]
    assert noted(listed, "another computer")


def test_a_missing_file_is_not_taken_for_another():
    touch("ill/a.wav", "ill/b.wav")
    listed = listing("path,label\nill/a.wav,1\na.wav,0\nwell/b.wav,0\n")
    assert [path.exists() for path in column(listed, "path")] == [True, False, False]


def test_what_stands_beside_the_table_is_noted():
    touch("a.wav")
    listed = listing("Ward 3\n,path,label\n0,a.wav,1\n")
    assert noted(listed, "above its table.*Ward 3") and noted(listed, "Column 1 .* has no name")


def test_rows_with_no_label_are_dropped_only_when_asked():
    touch("a.wav", "b.wav")
    listed = listing("path,label\na.wav,1\nb.wav,\n", unlabelled="drop")
    assert names(listed) == ["a.wav"]
    assert noted(listed, "no label.*row 3")


def test_findings_need_no_label_and_keep_it_out_of_the_metadata():
    touch("a.wav")
    for sheet in ("path,AS,MR\na.wav,1,\n", "path,AS,MR,label\na.wav,1,,ill\n"):
        (recording,) = listing(sheet, findings=["AS", "MR"]).recordings
        assert (recording.label, recording.metadata) == ("", {"as": "1", "mr": ""})


def test_ids_of_one_person_are_one_subject_with_two_cases():
    touch("1.wav", "2.wav", "3.wav")
    sheet = "path,label,subject,other_id\n1,a,1,3.0\n2,a,2,nan\n3,b,3,1.0\n"
    assert noted(listing(sheet), "dataset.columns.alias=other_id")
    listed = listing(sheet, columns={"alias": "other_id"})
    assert (column(listed, "subject"), column(listed, "case")) == (["1", "2", "1"], ["1", "2", "3"])
