from contextlib import suppress
from pathlib import Path

import parselmouth
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from parselmouth.praat import call

from chestlab import InputError
from chestlab.audio import ANNOTATION_SUFFIXES, Event, read_annotations, write_annotations

EVENTS = (Event(0.5, 1.25, "cough"), Event(2.0, 2.5, "tos húmeda"))
LABELS = st.text('aé="!,;[1 ', min_size=1, max_size=6).map(lambda text: " ".join(f"{text}x".split()))
ANY_EVENT = st.builds(
    lambda start, length, label: Event(start / 1000, (start + length) / 1000, label),
    st.integers(0, 9000),
    st.integers(1, 900),
    LABELS,
)


def read(content):
    Path("labels").write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_annotations("labels")


@pytest.mark.parametrize(
    "content",
    [
        "0.5\t1.25\tcough\n\\\t100.0\t900.0\n2\t2.5\ttos húmeda\n",
        "2\t2,5\ttos húmeda\r\n0,5\t1,25\tcough\r\n".encode("utf-16"),
        "Labels of ward 3\n\n0,5;1,25;cough\n2;2,5;tos húmeda".encode("cp1252"),
        "0.5 1.25 cough\n2.0   2.5 tos húmeda\n",
        "Label,Onset (s),Offset (s)\ncough,0.5,1.25\ntos húmeda,2,2.5\n",
        "cough\t00:00:00.500\t00:00:01.250\ntos húmeda\t0:02\t0:02.5\n",
    ],
)
def test_label_files_as_people_save_them(content):
    assert read(content) == EVENTS


def test_rows_without_labels_and_files_without_rows():
    assert read("0.5\t1.25\t\n") == (Event(0.5, 1.25, ""),)
    assert read("") == read("start,end,label\n") == ()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("0.5\t1\ta\n2\t1\tb\n", "row 2 runs from 2 to 1"),
        ("0.5\t1\ta\n2\tnan\tb\n", "row 2: 'nan' is not a time"),
        ("0.5\tx\ta\n2\t3\tb\n", "row 1 is not a start time"),
        ("start_min,end_min\n5,9\n", "row 1 has unknown columns: start_min"),
        ("some prose\n", "row 1"),
        (
            '"ooTextFile"\n"TextGrid"\n0\n3\n<exists>\n1\n"IntervalTier"\n"a"\n0\n3\n2\n0\n1\n"x"\n',
            "line 14.*early",
        ),
        (b"ooBinaryFile\x08TextGrid", "Save as text"),
    ],
)
def test_a_bad_file_names_the_row_and_the_cause(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize("form", ["Save as text file", "Save as short text file"])
def test_what_praat_writes_is_read(form, workspace):
    grid = call("Create TextGrid", 0, 3, "marks events", "marks")
    call(grid, "Insert point", 1, 0.1, "passed over")
    for number, event in enumerate(EVENTS, 1):
        call(grid, "Insert boundary", 2, event.start)
        call(grid, "Insert boundary", 2, event.end)
        call(grid, "Set interval text", 2, 2 * number, event.label)
    call(grid, form, str(path := workspace / "a.TextGrid"))
    assert read_annotations(path) == EVENTS


def test_praat_reads_what_is_written(workspace):
    events = [*EVENTS, Event(1.0, 2.2, 'a "wheeze"')]
    write_annotations(path := workspace / "a.TextGrid", events, format="textgrid", duration=3)
    grid = parselmouth.read(str(path))
    assert call(grid, "Get label of interval", 1, 4) == "tos húmeda"
    assert call(grid, "Get label of interval", 2, 2) == 'a "wheeze"'
    assert call(grid, "Get end time of interval", 2, 2) == 2.2


@settings(max_examples=120)
@given(st.lists(ANY_EVENT, max_size=6), st.sampled_from(sorted(ANNOTATION_SUFFIXES)))
def test_what_is_written_is_read_back(events, format):
    write_annotations("labels", events, format=format, duration=10)
    assert read_annotations("labels") == tuple(sorted(events))


@settings(max_examples=200)
@given(
    st.sampled_from(sorted(ANNOTATION_SUFFIXES)), st.floats(0, 1), st.integers(0, 9), st.text('0-.e"\t\n,:x')
)
def test_a_damaged_file_gives_events_or_a_message(format, place, removed, inserted):
    write_annotations("labels", EVENTS, format=format, duration=3)
    content = Path("labels").read_text("utf-8")
    at = int(place * len(content))
    with suppress(InputError):
        assert all(event.duration >= 0 for event in read(content[:at] + inserted + content[at + removed :]))
