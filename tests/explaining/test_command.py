import json
import tarfile
from dataclasses import replace
from pathlib import Path

import matplotlib.image
import pandas as pd
import pytest
from scipy.special import logit

import chestlab
from chestlab.cli import main
from chestlab.errors import DISCLAIMER
from chestlab.screener.storage import save_screener
from tests.explaining.planting import recording, write
from tests.support import ROOT


def run(screener, *arguments):
    Path("model").mkdir(exist_ok=True)
    save_screener(screener, Path("model"))
    return main(["explain", "--model", "model", "--out", "why", "--halvings", "16", *arguments])


def test_each_file_gets_a_picture_and_a_table_and_a_bad_one_stops_nothing(screener, capsys):
    first = write("monday/visit.1.wav", recording(3, ("whistle", 2.0)))
    write("tuesday/visit.1.wav", recording(3, ("whistle", 0.5)))
    Path("monday/broken.wav").write_text("text")
    assert run(screener, "monday", "tuesday") == 1
    said = capsys.readouterr()
    assert "broken.wav" in said.err
    assert "2 of 3" in said.out
    assert DISCLAIMER in said.out
    table, other = pd.read_csv("why/visit.1.csv"), pd.read_csv("why/visit.1-2.csv")
    pd.testing.assert_frame_equal(table, chestlab.explain(screener, first, halvings=16).table(), atol=1e-6)
    assert list(table) == ["start", "end", "evidence", "evidence_whistle", "heard"]
    assert 0.4 < other.start[other.evidence.idxmax()] < 1
    assert matplotlib.image.imread("why/visit.1.png").std() > 0.1


def test_a_label_file_gives_the_events_and_is_never_written_over(screener, capsys):
    marked = replace(
        screener, extractor=replace(screener.extractor, segmenter=chestlab.segmenters.Annotations())
    )
    file = write("why/a.wav", recording(3))
    Path("why/a.csv").write_text(labels := "start,end,label\n1,2,breath\n")
    assert run(marked, file) == 1
    assert "--overwrite" in capsys.readouterr().err
    assert Path("why/a.csv").read_text() == labels
    assert run(marked, file, "--out", "other") == 0
    heard = pd.read_csv("other/a.csv").query("heard == 1")
    assert (heard.start.min(), heard.end.max()) == (1, 2)


def test_a_wrong_covariate_is_refused_before_any_file(screener, capsys):
    assert run(screener, write("a.wav", recording(1)), "--covariate", "age=3") == 2
    assert "no covariate 'age'" in capsys.readouterr().err


def test_the_models_of_the_first_format_are_explained():
    with tarfile.open(ROOT / "tests/fixtures/workspace-1.tar.gz") as archive:
        archive.extractall(filter="data")
    expected = json.loads(Path("expected.json").read_text())
    for folder in Path("models").iterdir():
        screener = chestlab.load_model(str(folder))
        (total,) = chestlab.explain(screener, expected["audio"], halvings=2).totals.values()
        odds = logit(expected["scores"][str(folder)]) - logit(screener.threshold)
        assert total == pytest.approx(odds, abs=0.02)
