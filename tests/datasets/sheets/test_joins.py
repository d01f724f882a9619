from pathlib import Path

import openpyxl
import pytest

from chestlab import InputError
from chestlab.datasets import Manifest
from tests.datasets.own_files import column, listing, noted, touch

VISITS = "path,label,subject,case\na.wav,1,007,1\nb.wav,0,007,2\nc.wav,0,P2,1\n"


def joined(other, sheet=VISITS, item="ages.csv", **settings):
    touch("a.wav", "b.wav", "c.wav")
    Path("ages.csv").write_text(other)
    return listing(sheet, join=[item], **settings)


def ages(listed):
    return [metadata["age"] for metadata in column(listed, "metadata")]


@pytest.mark.parametrize(
    ("other", "item", "expected"),
    [
        ("subject,age\np2,40\n007,30\n", "ages.csv", ["30", "30", "40"]),
        ("Ages\nSubject;Age\n7.0;30\nP2;40\nP2;40\n", "ages.csv", ["30", "30", "40"]),
        ("subject,case,age\n007,2,31\n007,1,30\nP2,1,\n", "ages.csv", ["30", "31", ""]),
        ("path,age\nc,3\nb,2\naudio/a.wav,1\n", "ages.csv", ["1", "2", "3"]),
        ("age,who\n30,007\n40,P2\n", {"file": "ages.csv", "subject": "Who"}, ["30", "30", "40"]),
        ("007 30\nP2 40\n", {"file": "ages.csv", "header": ["subject", "age"]}, ["30", "30", "40"]),
    ],
)
def test_a_second_sheet_adds_its_columns(other, item, expected):
    assert ages(joined(other, item=item)) == expected


def test_the_label_and_the_subject_may_come_from_another_sheet():
    listed = joined(
        "path,subject,dx\nb.wav,q,well\na.wav,p,ill\n", "path\na.wav\nb.wav\n", columns={"label": "dx"}
    )
    assert (column(listed, "label"), column(listed, "subject")) == (["ill", "well"], ["p", "q"])


def test_rows_with_no_partner_are_noted_on_both_sides():
    listed = joined("subject,age\n007,30\nP9,50\n")
    assert ages(listed) == ["30", "30", ""]
    assert noted(listed, "have none in ages.csv.*P2") and noted(listed, "match none in m.csv.*P9")


def test_ids_that_differ_by_zeros_stay_apart_if_a_sheet_has_both():
    assert ages(joined("subject,age\n7,30\n", "path,label,subject\na.wav,1,007\nb.wav,0,7\n")) == ["", "30"]


@pytest.mark.parametrize(
    ("other", "message"),
    [
        ("subject,age\n007,30\n007,31\n", "'age' is '30' in ages.csv, row 2, and '31' in ages.csv, row 3"),
        ("subject,label\nP2,1\n", "'label' is '0' in m.csv, row 4, and '1' in ages.csv, row 2"),
        ("subject,age\nx,30\n", "matches no 'subject' of m.csv"),
        ("name,age\nx,30\n", "does not share the subject's"),
    ],
)
def test_a_sheet_that_cannot_be_joined_is_refused(other, message):
    with pytest.raises(InputError, match=message):
        joined(other)


def test_a_sheet_is_found_beside_the_manifest_unless_that_is_ambiguous():
    touch("study/a.wav")
    Path("study/m.csv").write_text("path,label,subject\na.wav,1,p\n")
    Path("study/ages.csv").write_text("subject,age\np,30\n")
    manifest = Manifest(path="study/m.csv", join="ages.csv")
    assert ages(manifest.read()) == ["30"]
    touch("ages.csv")
    with pytest.raises(InputError, match="Give the full path"):
        manifest.read()


def test_a_workbooks_other_worksheets_are_joined_or_noted():
    touch("a.wav")
    book = openpyxl.Workbook()
    for sheet, rows in (
        (book.active, [["path", "label", "subject"], ["a.wav", 1, "p"]]),
        (book.create_sheet("Ages"), [["subject", "age"], ["p", 30]]),
        (book.create_sheet("Empty"), []),
    ):
        for row in rows:
            sheet.append(row)
    book.save("m.xlsx")
    assert noted(Manifest(path="m.xlsx").read(), r"worksheet\(s\) Ages of m.xlsx were not read")
    for item in ("m.xlsx", {"file": "m.xlsx", "worksheet": "Ages"}):
        listed = Manifest(path="m.xlsx", join=[item]).read()
        assert (ages(listed), listed.notes) == (["30"], [])


def test_subjects_in_the_names_of_files_join_a_sheet_of_diagnoses():
    touch("db/101_Al.wav", "db/101_Pr.wav", "db/102_Al.wav")
    Path("diagnosis.txt").write_text("101\tURTI\n102\tHealthy\n")
    listed = listing(
        "101_Al\ttest\n101_Pr\ttest\n102_Al\ttrain\n",
        header=["path", "split"],
        root="db",
        subject_pattern="{subject}_{site}",
        join=[{"file": "diagnosis.txt", "header": ["subject", "label"]}],
    )
    assert column(listed, "subject") == ["101", "101", "102"]
    assert column(listed, "label") == ["URTI", "URTI", "Healthy"]
    assert column(listed, "metadata")[1] == {"split": "test", "site": "Pr"}
