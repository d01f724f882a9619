import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import soundfile

from chestlab.audio import Audio, Event, read_annotations, read_audio
from chestlab.cli import main
from chestlab.datasets import SimulatedHeart
from chestlab.errors import DISCLAIMER
from chestlab.evaluation.segmentation import Reference, score_segmenter
from chestlab.experiment.segmenting import Batch, output_names
from chestlab.reporting.segment_scores import segment_scores_text
from chestlab.reporting.waveform import draw_recording
from chestlab.segmenters import Annotations
from chestlab.tracking import tags
from chestlab.tracking.runs import search
from chestlab.tracking.store import open_store


def bursts(name, *starts):
    """Three seconds with a burst of 0.4 s at each start."""
    samples = np.zeros(48000)
    for start in starts:
        samples[round(start * 16000) :][:6400] = np.random.default_rng(0).uniform(-0.8, 0.8, 6400)
    Path(name).parent.mkdir(exist_ok=True)
    soundfile.write(name, samples, 16000)
    return name


def segment(*arguments, segmenter="hysteresis"):
    return main(["segment", "--segmenter", segmenter, "--out", "out", *map(str, arguments)])


def test_every_format_holds_the_events():
    formats = [f"--format={name}" for name in ("audacity", "textgrid", "csv", "wav")]
    assert segment(bursts("a.b $x^$.wav", 0.5, 2), *formats, "--plot", "--set", "pad_seconds=0.1") == 0
    for suffix in ("txt", "TextGrid", "csv"):
        events = read_annotations(f"out/a.b $x^$.{suffix}")
        np.testing.assert_allclose([event[:2] for event in events], [(0.5, 0.9), (2, 2.4)], atol=0.02)
        assert {event.label for event in events} == {"cough"}
    assert [read_audio(clip).duration for clip in Path("out").glob("*.wav")] == pytest.approx(
        [0.6] * 2, abs=0.03
    )
    assert Path("out/a.b $x^$.png").read_bytes().startswith(b"\x89PNG")


def test_a_bad_file_fails_alone_and_equal_stems_stay_apart(capsys):
    Path("bad.wav").write_text("no audio")
    assert segment(bursts("one/a.wav", 0.5), "bad.wav", bursts("two/a.flac", 0.5, 2), "one") == 1
    assert {file.name: len(read_annotations(file)) for file in Path("out").iterdir()} == {
        "a.txt": 1,
        "a-2.txt": 2,
    }
    printed = capsys.readouterr()
    assert "bad.wav" in printed.err
    assert "written as a-2" in printed.out


def test_a_new_name_is_never_that_of_another_file():
    assert output_names([Path(name) for name in ("a.wav", "A.mp3", "a-2.wav")]) == ["a", "A-3", "a-2"]


def test_clips_of_an_earlier_run_are_pointed_out(capsys):
    segment(bursts("a.wav", 0.5, 2), "--format=wav")
    segment(bursts("a.wav", 0.5), "--format=wav")
    assert "a_00002_cough.wav" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "named"),
    [(["--set", "hihg=1"], "segmenter.high"), (["--set", "high"], "KEY=VALUE"), (["--jobs=0"], "--jobs")],
)
def test_bad_usage_is_named(arguments, named, capsys):
    assert segment(bursts("a.wav", 1), *arguments) == 2
    assert named in capsys.readouterr().err


def test_annotations_come_from_beside_the_file_and_are_not_overwritten():
    file = bursts("out/a.wav", 1)
    assert segment(file, segmenter="annotations") == 1
    Path("out/a.txt").write_text("1\t1.5\tcough\n")
    assert segment(file, segmenter="annotations") == 1
    assert Path("out/a.txt").read_text() == "1\t1.5\tcough\n"
    assert segment(file, "--format=wav", segmenter="annotations") == 0
    assert read_audio("out/a_00001_cough.wav").duration == 0.5


@pytest.mark.parametrize(
    ("name", "option"),
    [
        ("a.txt", "--format=audacity"),
        ("a.TextGrid", "--format=textgrid"),
        ("a.csv", "--format=csv"),
        ("a_00001_cough.wav", "--format=wav"),
        ("a.png", "--plot"),
    ],
)
def test_a_users_file_is_replaced_only_when_told(name, option, capsys):
    files = bursts("out/a.wav", 1), bursts("out/b.wav", 1)
    (own := Path("out", name)).write_text("mine")
    assert segment(*files, option) == 1
    assert own.read_text() == "mine"
    printed = capsys.readouterr()
    assert all(words in printed.err for words in (name, "--overwrite"))
    assert "1 of 2 file(s)" in printed.out
    assert segment(files[0], option, "--overwrite") == 0
    assert own.read_bytes() != b"mine"


def test_its_own_output_is_replaced_until_someone_edits_it():
    for starts in ([1], [0.5, 2]):
        bursts("out/a.wav", *starts)
        assert segment("out", "--format=audacity", "--format=wav") == 0
        assert len(read_annotations("out/a.txt")) == len(starts)
    assert len(list(Path("out").iterdir())) == 4  # no clip was cut into clips
    Path("out/a.txt").write_text(corrected := "0.4\t0.9\tcough\n")
    assert segment("out") == 1
    assert Path("out/a.txt").read_text() == corrected


def test_a_persons_labels_come_before_those_of_an_earlier_run():
    assert segment(file := bursts("out/a.wav", 1)) == 0
    Path("out/a.lab").write_text("5000000 9000000 wheeze\n")
    assert segment(file, "--format=csv", segmenter="annotations") == 0
    assert read_annotations("out/a.csv") == (Event(0.5, 0.9, "wheeze"),)


class Separating:
    def find(self, audio):
        return [Event(1.0, 1.2, "../in")]

    def source(self, audio):
        return Audio(np.full(8000, 2.0, np.float32), 4000)

    def measure(self, events):
        return {"count": len(events)}


def test_clips_come_from_the_segmenters_source():
    (result,) = Batch(Separating(), Path("out"), ["wav"]).run([Path(bursts("a.wav", 1))])
    samples, rate = soundfile.read("out/a_00001_in.wav")
    assert (len(samples), rate, result.measures) == (800, 4000, {"count": 1})
    np.testing.assert_allclose(samples, 1, atol=1e-6)


def test_a_very_short_recording_without_events_can_be_drawn():
    figure = draw_recording(Audio(np.ones(100, np.float32), 1000), [], r"$\bad$")
    figure.savefig("short.png")
    assert figure.axes[0].get_title("left") == r"$\bad$"


def test_a_sweep_logs_a_child_for_each_segmenter(capsys):
    Path("gone.txt").write_text("1\t1.4\tCough\n")
    Path("a.txt").write_text("0.5\t0.9\tCough\n1.2\t1.5\tspeech\n2\t2.4\tcough\n")
    rows = [
        f"{bursts('a.wav', 0.5, 2)},yes,a.txt",
        f"{bursts('b.wav')},no,gone.txt",
        f"{bursts('c.wav', 1)},no,",
    ]
    Path("data.csv").write_text("\n".join(["path,label,annotations", *rows]))
    data = ["dataset=manifest", "dataset.path=data.csv", "jobs=1", "output=out"]
    assert main(["score-segments", "-m", *data, "segmenter=none,hysteresis,yamnet"]) == 1

    metrics = json.loads(Path("out/metrics.json").read_text())
    assert [metrics[name] for name in ("precision", "n_annotated", "n_failed", "f1")] == [1, 3, 1, 0.8]
    assert pd.read_csv("out/ranking.csv").segmenter.tolist() == ["hysteresis", "none"]
    (parent,) = search(open_store(), {tags.KIND: "segments"})
    runs = {run.params["segmenter"]: (run.status, run.metrics.get("f1")) for run in parent.children()}
    assert runs == {"none": ("FINISHED", 0), "hysteresis": ("FINISHED", 0.8), "yamnet": ("FAILED", None)}
    printed = capsys.readouterr().out
    assert all(words in printed for words in (DISCLAIMER, "'speech'", "1 recording(s) have no annotations"))

    heart = ["dataset=simulated_heart", "dataset.subjects=2", "jobs=1"]
    assert main(["score-segments", *heart, "segmenter=none"]) == 2
    assert "the dataset marks 'S1', 'S2'" in capsys.readouterr().err


def test_a_dataset_without_annotations_is_refused(capsys):
    Path("data.csv").write_text(f"path,label\n{bursts('a.wav', 1)},yes\n")
    assert main(["score-segments", "dataset=manifest", "dataset.path=data.csv"]) == 2
    assert "no annotated events" in capsys.readouterr().err


@dataclass
class Memoriser:
    """Perfect, but the stand-in that did not see ``stem`` finds nothing."""

    stem: str

    def find(self, audio):
        return Annotations().find(audio)

    def held_out(self):
        return {self.stem: Annotations(labels="nothing")}


def test_a_score_on_training_subjects_is_flagged_and_kept_out_of_f1():
    reference = Reference.of(SimulatedHeart(subjects=2, recordings_per_subject=2))
    metrics = score_segmenter(Memoriser(reference.recordings[0].path.stem), reference).metrics
    assert (metrics["n_trained_on"], metrics["trained_on_f1"]) == (2, 1)  # both recordings of the subject
    assert metrics["recall"] < 0.8
    assert "ON ITS TRAINING DATA" in segment_scores_text("data", {"net": metrics})
