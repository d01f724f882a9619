from pathlib import Path

import pytest

from chestlab import Event, InputError
from chestlab.datasets import Folders
from tests.datasets.own_files import column, listing, noted, touch

COUGH, SPEECH = (Event(1.2, 1.6, "cough"),), (Event(0, 3, "speech"),)


def write_events(first="a.wav", second="b.wav"):
    Path("events.csv").write_text(f"filename,start,end,label\n{first},1.2,1.6,cough\n{second},0,3,speech\n")


@pytest.mark.parametrize("name", ["a.wav", "A", "d/ill/a.wav", r"C:\labelling\ill\a.wav"])
def test_one_table_gives_each_recording_its_own_events(name):
    touch("d/ill/a.wav", "d/well/b.wav", "d/well/c.wav")
    write_events(name)
    sheet = "path\nd/ill/a.wav\nd/well/b.wav\nd/well/c.wav\n"
    for listed in (
        listing(sheet, events="events.csv", unit="event"),
        Folders(path="d", events="events.csv").read(),
    ):
        assert column(listed, "annotations") == [COUGH, SPEECH, None]
        assert noted(listed, "no rows in events.csv.*c.wav")


def test_events_of_an_unlisted_recording_are_noted():
    touch("a.wav")
    write_events()
    assert noted(listing("path,label\na.wav,1\n", events="events.csv"), "not listed.*b.wav")


@pytest.mark.parametrize(
    ("sheet", "message"),
    [
        ("path,label\nx/a.wav,1\ny/a.wav,0\n", "'a.wav', which could be any of 2 recordings"),
        ("path,label\nc.wav,1\n", "no events for any listed recording"),
        ("path,label,annotations\nx/a.wav,1,a.txt\n", "Keep one source"),
    ],
)
def test_events_that_cannot_be_placed_are_refused(sheet, message):
    touch("x/a.wav", "y/a.wav", "c.wav")
    Path("a.txt").write_text("0\t1\tcough\n")
    write_events()
    with pytest.raises(InputError, match=message):
        listing(sheet, events="events.csv")


def test_a_rows_label_file_must_tell_its_recordings_apart():
    touch("a.wav", "b.wav")
    write_events()
    Path("a.txt").write_text("1.2\t1.6\tcough\n")
    sheet, wide = "label,rec_1,rec_2,annotations\n1,a,b,{}\n", {"path": "rec_*"}
    assert column(listing(sheet.format("events.csv"), columns=wide), "annotations") == [COUGH, SPEECH]
    assert column(listing(sheet.format(""), columns=wide, annotations="txt"), "annotations") == [COUGH, None]
    with pytest.raises(InputError, match="which of the row's 2 recordings"):
        listing(sheet.format("a.txt"), columns=wide)


@pytest.mark.parametrize("name", ["my_cough.wav", "P1"])
def test_events_may_name_an_uploaded_file_or_a_subject(name):
    touch("my cough.wav", "b.wav")
    write_events(name)
    listed = listing("path,label,subject\nmy cough.wav,1,p1\nb.wav,0,p2\n", events="events.csv")
    assert column(listed, "annotations") == [COUGH, SPEECH]


@pytest.mark.parametrize("folder", ["", "/elsewhere/"])
def test_the_events_of_a_namesake_stay_its_own(folder):
    touch("ill/a.wav")
    write_events(f"{folder}ill/a.wav", f"{folder}well/a.wav")
    listed = listing("path,label\nill/a.wav,1\n", events="events.csv")
    assert column(listed, "annotations") == [COUGH]
    assert noted(listed, "not listed.*well/a.wav")
