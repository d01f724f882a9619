"""Label files laid out as each tool's manual or source says. The events in them are made up."""

import csv
import io
import json
from collections import Counter
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from chestlab import InputError
from chestlab.audio import Event, read_annotations, read_event_table
from tests.audio.forms import by_libsndfile, sound

COUGH, SPEECH = EVENTS = (Event(0.5, 0.9, "cough"), Event(2, 3.25, "speech"))
RAVEN = "Selection→View→Channel→Begin Time (s)→End Time (s)→Low Freq (Hz)→High Freq (Hz)"


def region(event, **more):
    return {"start": event.start, "end": event.end, "channel": 0, "labels": [event.label]} | more


def work(*values, **more):
    return {"result": [{"type": "labels", "value": value} for value in values], "was_cancelled": False} | more


def task(*annotations, audio="/data/upload/3/8f3a2b1c-a.wav", **more):
    return {"id": 1, "data": {"audio": audio}, "annotations": annotations, "predictions": []} | more


def flat(*events, audio="/data/upload/3/8f3a2b1c-a.wav"):
    regions = [region(event) for event in events]
    return {"annotation_id": 7, "annotator": 1, "audio": audio, "id": 1, "label": regions, "lead_time": 4.2}


def flat_table(*items, delimiter=","):
    writer = csv.DictWriter(
        text := io.StringIO(), items[0], delimiter=delimiter, quoting=csv.QUOTE_NONNUMERIC
    )
    writer.writeheader()
    writer.writerows(item | {"label": json.dumps(item["label"]) if item["label"] else ""} for item in items)
    return text.getvalue()


def eaf(times, *tiers, origin=0):
    slots = "".join(
        f'<TIME_SLOT TIME_SLOT_ID="t{at}"' + ("/>" if time is None else f' TIME_VALUE="{time}"/>')
        for at, time in enumerate(times)
    )
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<ANNOTATION_DOCUMENT><HEADER TIME_UNITS="milliseconds">'
        '<MEDIA_DESCRIPTOR MEDIA_URL="file:///a.mp4" MIME_TYPE="video/mp4"/>'
        f'<MEDIA_DESCRIPTOR MEDIA_URL="file:///a.wav" MIME_TYPE="audio/x-wav" TIME_ORIGIN="{origin}"/>'
        f"</HEADER><TIME_ORDER>{slots}</TIME_ORDER>{''.join(tiers)}</ANNOTATION_DOCUMENT>"
    )


def tier(name, *marks):
    """A mark is its id, its text, and two time slots or its parent's id."""
    parts = []
    for key, text, *on in marks:
        kind = "ALIGNABLE_ANNOTATION" if len(on) == 2 else "REF_ANNOTATION"
        links = (
            f'TIME_SLOT_REF1="t{on[0]}" TIME_SLOT_REF2="t{on[-1]}"' if on[1:] else f'ANNOTATION_REF="{on[0]}"'
        )
        value = f"<ANNOTATION_VALUE>{text}</ANNOTATION_VALUE>"
        parts.append(f'<ANNOTATION><{kind} ANNOTATION_ID="{key}" {links}>{value}</{kind}></ANNOTATION>')
    return f'<TIER TIER_ID="{name}">{"".join(parts)}</TIER>'


def svl(points):
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<!DOCTYPE sonic-visualiser>\n<sv><data>'
        f'<model id="1" sampleRate="4000" dataset="0"/><dataset id="0">{points}</dataset></data></sv>'
    )


FORMS = {
    "raven, two views": f"{RAVEN}→Annotation\n1→Waveform 1→1→0.5→0.9→0→4000→cough\n"
    "1→Spectrogram 1→1→0.5→0.9→0→4000→cough\n2→Waveform 1→1→2→3.25→0→4000→speech\n"
    "2→Spectrogram 1→1→2→3.25→0→4000→speech\n",
    "raven, own column": f"{RAVEN}→Peak Freq (Hz)→Annotation→Sound (kind)\n"
    "1→Spectrogram 1→1→0,5→0,9→0→9→3→→cough\n"
    "1→Spectrogram 1→2→0,5→0,9→0→9→4→→cough\n2→Spectrogram 1→1→2→3,25→0→9→5→→speech\n",
    "raven, delta": "Selection→Begin Time (s)→Delta Time (s)→What\n1→0.5→0.4→cough\n2→2→1.25→speech\n",
    "elan, seconds": "default→→0.5→0.9→0.4→cough\ndefault→→2.0→3.25→1.25→speech\n",
    "elan, clock and seconds": '"#file:///C:/a b.wav -- offset: 0, duration: 00:00:04.000 / 4.000 / 4000"\n\n'
    "t→Ann→00:00:00.500→0.5→00:00:00.900→0.9→00:00:00.400→0.4→cough\n"
    "t→Ann→00:00:02.000→2.0→00:00:03.250→3.25→00:00:01.250→1.25→speech\n",
    "elan, milliseconds": "t→500→900→400→cough\nt→2000→3250→1250→speech\n",
    "elan, no duration": "t→→0.5→500→00:00:00:12→0.9→900→00:00:00:22→cough\n"
    "t→→2.0→2000→00:00:02:00→3.25→3250→00:00:03:06→speech\n",
    "elan, no tiers": "0.5→0.9→0.4→cough\n2.0→3.25→1.25→speech\n",
    "elan, no tiers, two formats": "00:00:00.500→0.5→00:00:00.900→0.9→cough\n"
    "00:00:02.000→2.0→00:00:03.250→3.25→speech",
    "elan, no text": "cough→→0.5→0.9→0.4→\nspeech→→2.0→3.25→1.25→\n",
    "elan, csv": '"t","",0.5,0.9,0.4,"cough"\n"t","",2.0,3.25,1.25,"speech"\n',
    "elan, columns": "Begin Time - msec→End Time - msec→Duration - msec→chest→voice\n500→900→400→cough→\n"
    "2000→3250→1250→→speech\n",
    "elan, French": "Temps de départ - ss.msec→temps de fin - ss.msec→Durée - ss.msec→sons\n"
    "0.5→0.9→0.4→cough\n"
    "2.0→3.25→1.25→speech\n",
    "eaf": eaf([500, 900, 2000, 3250], tier("t", ("a1", "cough", 0, 1)), tier("speech", ("a2", "", 2, 3))),
    "eaf, offset": eaf(
        [0, 400, 1500, 2750], tier("t", ("a1", "cough", 0, 1), ("a2", "speech", 2, 3)), origin=500
    ),
    "sonic, regions": "0.500000000,1,0.400000000,cough\n2.000000000,7.5,1.250000000,speech\n",
    "sonic, resaved": "0.5,1,0.4,cough\n2,4,1.25,speech\n",
    "sonic, spaces": "0.5 0 0.4 cough\n2 0 1.25 speech\n",
    "sonic, notes": "0.500000000→60→0.400000000→0.8→cough\n2.000000000→62→1.250000000→1→speech\n",
    "sonic, boxes": "0.500000000,0.900000000,100,900,cough\n2.000000000,3.250000000,80,400,speech\n",
    "sonic, header": "TIME,VALUE,DURATION,LABEL\n0.5,1,0.4,cough\n2,2,1.25,speech\n",
    "sonic, frames": "FRAME,VALUE,DURATION,LABEL\n8000,1,6400,cough\n32000,2,20000,speech\n",
    "sonic, boxes in frames": "STARTFRAME,ENDFRAME,EXTENT START,EXTENT END,LABEL\n8000,14400,1,9,cough\n"
    "32000,52000,1,9,speech\n",
    "svl": svl(
        '<point frame="2000" value="0" duration="1600" label="cough"/>'
        '<point frame="8000" value="1" duration="5000" label="speech"/>'
    ),
    "studio": json.dumps([task(work(*map(region, EVENTS)))]),
    "studio, storage": json.dumps(work(*map(region, EVENTS), task=task())),
    "studio, min": json.dumps([flat(*EVENTS)]),
    "studio, csv": flat_table(flat(*EVENTS)),
    "studio, tsv": flat_table(flat(*EVENTS), delimiter="\t"),
    "htk": "5000000 9000000 cough\n20000000 32500000 speech\n",
    "lab in seconds": "0.5 0.9 cough\n2 3.25 speech\n",
    "sprsound": '{"record_annotation": "CAS", "event_annotation": [{"start": "2000", "end": "3250", '
    '"type": "speech"}, {"start": 500, "end": 900, "type": "cough"}]}',
    "milliseconds": "start_ms,End (ms),label\n500,900,cough\n2000,3250,speech\n",
    "samples": "start_sample,end_sample,label\n8000,14400,cough\n32000,52000,speech\n",
    "durations": "onset→duration→trial_type\n0.5→0.4→cough\n2→1.25→speech\n",
    "end and duration": "start,end,duration,sound\n0.5,0.9,0.4,cough\n2,3.25,1.25,speech\n",
}
SEVERAL = {
    "table": "filename,start,end,label\na.wav,0.5,0.9,cough\nb.wav,2,3.25,speech\n",
    "stems": "start,end,sound,recording_id\n0.5,0.9,cough,a\n2,3.25,speech,b\n",
    "any column": "name,start,end,type\nC:\\x\\A.WAV,0.5,0.9,cough\nC:\\x\\b.flac,2,3.25,speech\n",
    "no header": "a.wav→0.5→0.9→cough\nb.wav→2→3.25→speech\n",
    "raven": f"{RAVEN}→Begin File→File Offset (s)→Sound\n1→Waveform 1→1→0.5→0.9→0→9→a.wav→0.5→cough\n"
    "2→Waveform 1→1→12→13.25→0→9→b.wav→2→speech\n",
    "elan": "t→→0.5→0.9→0.4→cough→a.eaf→/x/a.eaf\nt→→2.0→3.25→1.25→speech→b.eaf→/x/b.eaf\n",
    "elan, names in rows": '"#a.eaf"\nt→→0.5→0.9→0.4→cough\n\n"#b.eaf"\nt→→2.0→3.25→1.25→speech\n',
    "elan, columns": "Begin Time - ss.msec→End Time - ss.msec→t→File→File Path\n"
    "0.5→0.9→cough→a.eaf→/x/a.eaf\n"
    "2.0→3.25→speech→b.eaf→/x/b.eaf\n",
    "studio": json.dumps([task(work(region(COUGH))), task(work(region(SPEECH)), audio="s3://x/b.wav?sig=1")]),
    "studio, csv": flat_table(flat(COUGH), flat(SPEECH, audio="/data/local-files/?d=x%2Fb.wav")),
    "mlf": '#!MLF!#\n"*/a.lab"\n5000000 9000000 cough\n.\n"*/b.lab"\n20000000 32500000 speech\n.\n',
}


def read(content, recording=None, name="labels.txt"):
    Path(name).write_text(content.replace("→", "\t"), "utf-8")
    return read_annotations(name, recording=recording and Path(recording))


@pytest.fixture
def recording():
    Path("a.wav").write_bytes(by_libsndfile(sound(4)))
    return "a.wav"


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_events_without_remark(form, recording, caplog):
    assert read(FORMS[form], recording) == EVENTS
    assert read("\ufeff" + FORMS[form].replace("\n", "\r\n"), recording) == EVENTS
    assert not caplog.text


@pytest.mark.parametrize("form", SEVERAL)
def test_each_recording_gets_only_its_own_events(form, caplog):
    assert (read(SEVERAL[form], "a.wav"), read(SEVERAL[form], "b.wav")) == ((COUGH,), (SPEECH,))
    assert list(read_event_table("labels.txt").values()) == [(COUGH,), (SPEECH,)]
    assert not caplog.text
    assert read(SEVERAL[form], "c.wav") == ()
    assert "does not name c.wav" in caplog.text
    with pytest.raises(InputError, match="covers 2 recordings"):
        read(SEVERAL[form])


def test_an_event_table_keeps_names_as_written_and_recordings_without_events():
    read("file,start,end,label\nx/A.wav,0.5,0.9,cough\nb,,,\n", "b.wav")
    assert read_event_table("labels.txt") == {"x/A.wav": (COUGH,), "b": ()}
    read(FORMS["htk"])
    with pytest.raises(InputError, match="which recording"):
        read_event_table("labels.txt")


def test_recordings_of_one_name_are_told_apart_by_folder():
    table = "file,start,end,label\nill/a.wav,0.5,0.9,cough\nwell/a.wav,2,3.25,speech\n"
    assert (read(table, "ill/a.flac"), read(table, "data/well/a.wav")) == ((COUGH,), (SPEECH,))
    with pytest.raises(InputError, match="either could be"):
        read(table, "other/a.wav")


def test_a_file_of_another_recording_is_refused_unless_both_were_renamed():
    with pytest.raises(InputError, match=r"events of a\.wav, not of p1\.wav"):
        read(FORMS["studio"], "p1.wav")
    assert read(FORMS["studio"], "p1.wav", name="p1.json") == EVENTS


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("0.5,1,0.4,cough", [(0.5, 0.9, "cough")]),
        ("0.500000000,0,0.400000000\n2.000000000,1,1.000000000,x", [(0.5, 0.9, ""), (2, 3, "x")]),
        ("0.0→1.5→0→1\n1.5→2→1→0\n", [(0, 1.5, "wheeze"), (1.5, 2, "crackle")]),
        ("0 1.5 0 0\n1.5 2 1 1\n", [(0, 1.5, "normal"), (1.5, 2, "wheeze+crackle")]),
        ("start,end,crackles,wheezes\n0,1.5,0.0,1.0\n", [(0, 1.5, "wheeze")]),
        ("0→1→1\n1→1.5→2\n", [(0, 1, "1"), (1, 1.5, "2")]),
        ("0.5→0.5→point\n1→2→a.wav\n", [(0.5, 0.5, "point"), (1, 2, "a.wav")]),
        ("states→→0.5→0.6→0.1→1\nstates→→0.6→0.9→0.3→2\n", [(0.5, 0.6, "1"), (0.6, 0.9, "2")]),
        ('3600000 8200000 "tos h\\303\\272meda"', [(0.36, 0.82, "tos húmeda")]),
        (f"{RAVEN}\n1→Waveform 1→1→1→2→0→9\n2→Waveform 1→1→1→2→9→99\n", [(1, 2, "")] * 2),
        (json.dumps([task(work(region(COUGH, labels=["cough", "wet"])))]), [COUGH, (0.5, 0.9, "wet")]),
        (json.dumps([task(work())]), []),
        (
            eaf(
                [0, 1000],
                tier("phase", ("a2", "in", "a1"), ("a3", "out", "a1")),
                tier("t", ("a1", "breath", 0, 1)),
            ),
            [(0, 0.5, "in"), (0, 1, "breath"), (0.5, 1, "out")],
        ),
    ],
)
def test_forms_that_look_alike(content, expected):
    assert list(read(content)) == expected


@pytest.mark.parametrize(
    ("content", "remark"),
    [
        ("start,end,label,score\n0.5,0.9,cough,0.8\n", "passes over score"),
        ("0.5→0.9→cough→loud\n", "after column 3"),
        ("#1→0.1→0.2\ncough→0.5→0.9\n", "as a comment"),
        ("t→0.5→0.9→cough\n", "read as ELAN's tier"),
        (f"{RAVEN}→Notes→Sound\n1→Waveform 1→1→0.5→0.9→0→9→faint→cough\n", "passes over notes"),
        ("5000000 9000000 cough -12.5 bout\n", "scores or further levels"),
        ("5000000 9000000 cough\n///\n5000000 9000000 sneeze\n", "alternative"),
        (json.dumps([task(work(region(COUGH)), predictions=[work(region(SPEECH))])]), "predictions"),
        (json.dumps([task(work(region(COUGH), ground_truth=True), work(region(SPEECH)))]), "several"),
        (json.dumps([task(work(region(COUGH))), task(work(was_cancelled=True), audio="b.wav")]), "skipped"),
        (json.dumps([task(work(region(COUGH), {"choices": ["noisy"]}))]), "whole recordings"),
        (json.dumps([task(work(region(COUGH), region(COUGH, labels=[], text=["dry"])))]), "text on its"),
        (
            '"ooTextFile" "TextGrid" 0 3 <exists> 2 "TextTier" "peaks" 0 3 1 0.6 "x" '
            '"IntervalTier" "t" 0 3 1 0.5 0.9 "cough"',
            "point tier 'peaks'",
        ),
    ],
)
def test_what_is_passed_over_is_said(content, remark, caplog):
    assert read(content) == (COUGH,)
    assert remark in caplog.text


def test_boundaries_that_were_not_aligned_are_spread(caplog):
    assert read(eaf([0, None, 3000], tier("t", ("a1", "in", 0, 1), ("a2", "out", 1, 2))))[0] == (0, 1.5, "in")
    assert "never aligned" in caplog.text


def test_a_folder_of_exports_does_not_flood_the_terminal(caplog):
    for number in range(30):
        read("0.5→0.9→cough→loud\n", name=f"{number}.txt")
    assert len(caplog.messages) == 10
    assert "not said again" in caplog.messages[-1]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("0.5,1.25,0.9,cough\n", "not clear which"),
        ("1,0.5,0.9,cough\n2,2,3.25,speech\n", "not clear which"),
        ("8000,1,6400,cough\n", "not clear which"),
        ("0→1.5→0→1\n1.5→2→0→2\n", "not clear which"),
        ("cough,0.5,0.9,0.8\n", "label or a score"),
        ("#DIV/0!→0.9→cough\n2→3→cough\n", "row 1"),
        ("start_ms→end_ms\n2,000→3,250\n", "digits alone"),
        ("Durée - ss.msec→Fin - ss.msec→Début - ss.msec→t\n0.3→0.9→0.5→x\n", "not its end less"),
        ("8000 14400 cough\n", "too late to be seconds"),
        ("0.500000000,1,cough\n", "instants"),
        ("0.500000000,cough\n", "two times"),
        ("TIME,VALUE,LABEL\n0.5,1,cough\n", "instants"),
        (svl('<point frame="9" label="S1"/>'), "instants"),
        ("#\n0.5 121 cough\n0.9 121 speech\n2 121 sil\n", "instants"),
        (FORMS["sonic, frames"], "in samples"),
        ("start,end,sound,effort\n0,1,cough,hard\n", "sound or effort"),
        (f"{RAVEN}→Begin File\n1→W→1→0→1→0→9→a.wav\n2→W→1→12→13→0→9→b.wav\n", "File Offset"),
        (f"{RAVEN}→File Offset (s)\n1→W→1→12→13→0→9→2\n", "Begin File"),
        ("Begin Time - PAL→End Time - PAL→t\n00:00:00:12→00:00:00:22→cough\n", "ss.msec"),
        (eaf([0, None], tier("t", ("a1", "cough", 0, 1))), "a1 has no time"),
        (FORMS["eaf"][:-9], "damaged XML"),
        (FORMS["studio"][:-9], "damaged JSON"),
        ('[{"start": 0, "end": 1}]', "neither Label Studio"),
        (json.dumps([task(predictions=[work(region(COUGH))])]), "no annotation"),
        ('{"event_annotation": [{"start": "1"}]}', "event 1 lacks"),
        ("5000000 9000000 cough\n9000000 sil\n", "line 2"),
        ('#!MLF!#\n"*" -> "/labs"\n', "line 2 does not name one"),
        ("1\n00:00:00,500 --> 00:00:00,900\ncough\n", "row 1"),
    ],
)
def test_what_is_not_recognised_is_refused_with_the_cause(content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


def test_milliseconds_do_not_pass_for_seconds(recording, caplog):
    with pytest.raises(InputError, match="start_ms"):
        read("500→900→cough\n", recording)
    read("500→900→cough\n")
    assert "read as seconds" in caplog.text


@settings(max_examples=600)
@given(
    st.sampled_from([*FORMS.values(), *SEVERAL.values()]),
    st.floats(0, 1),
    st.integers(0, 12),
    st.text('09-.e"\t\n,:x #[]', max_size=4),
)
def test_a_damaged_export_gives_events_or_a_message(content, place, removed, inserted):
    at = int(place * len(content))
    with suppress(InputError):
        events = read(content[:at] + inserted + content[at + removed :], "a.wav")
        assert all(0 <= event.start <= event.end for event in events)


def test_real_icbhi(corpora):
    files = list((corpora / "icbhi" / "ICBHI_final_database").glob("*.txt"))
    assert files
    for file in files:
        found = [
            (*event[:2], "crackle" in event.label, "wheeze" in event.label)
            for event in read_annotations(file)
        ]
        np.testing.assert_array_equal(found, np.loadtxt(file, ndmin=2))


def test_real_sprsound(corpora):
    files = (corpora / "sprsound").rglob("train2022_json/*.json")
    events = [event for file in files for event in read_annotations(file)]
    assert len(events) == 6656
    assert Counter(event.label for event in events).most_common(1)[0][0] == "Normal"
    assert 0.5 < np.median([event.duration for event in events]) < 2
