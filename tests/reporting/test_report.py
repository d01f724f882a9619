import re
from pathlib import Path

import chestlab
from chestlab.cli import main
from chestlab.errors import DISCLAIMER
from chestlab.tracking.sweeps import find_sweep
from tests.support import quick


def report(*arguments):
    assert main(["report", *arguments]) == 0
    return Path("report.html").read_text()


def test_the_report_tells_the_sweep_and_keeps_audio_out_of_the_store(store, workspace):
    outcome = chestlab.train(
        *quick("dataset.subjects=60", "representation=gemaps,chroma", "metrics.permutations=2")
    )
    page = report()
    assert re.findall(r'<section id="(\w+)"', page) == [
        "verdict",
        "ranking",
        "effects",
        "winner",
        "audit",
        "reproduce",
    ]
    assert f"The best of 2 pipelines is {outcome.ranking.run[0]}" in page
    assert "It beats the shortcut baseline" in page
    for expected in (
        "2 shufflings of the labels, p = 0.333",
        "representation=gemaps,chroma",
        "(simulated data)",
        DISCLAIMER,
    ):
        assert expected in page
    assert all(source.startswith("data:") for source in re.findall(r'(?:src|href)="([^"]*)', page))
    assert "data:audio" not in page
    assert "data:audio" in report(outcome.sweep[:8], "--audio")
    assert find_sweep(store, None).download("report.html", workspace / "logged").read_text() == page


def test_a_sweep_that_does_not_beat_the_shortcut_says_that_first(store):
    chestlab.train(*quick("dataset.effect=0", "dataset.subjects=40", "evaluation=grouped_kfold,leaky"))
    page = report()
    assert re.search(r'class="verdict doubt">\s*<p>No pipeline here is shown to beat the shortcut', page)
    assert "inflated" in page


def test_the_verdict_warns_when_the_threshold_fails_one_site(store, capsys):
    data = ("dataset.subjects=240", "dataset.recordings_per_subject=1", "dataset.prevalence=0.5")
    chestlab.train(*quick(*data, "dataset.effect=0", "dataset.confounding=0.5"))
    assert re.search(
        r"sensitivity is uneven: 0\.\d+ for clinic, and [\d.]+ for phone", capsys.readouterr().out
    )
