import tarfile
from pathlib import Path
from xml.etree import ElementTree

import pandas as pd

from chestlab.cli import main
from chestlab.evaluation.result import StudyRecord
from chestlab.experiment.tries import history_of
from chestlab.outputs import Outputs
from chestlab.reporting.report.history import History
from chestlab.tracking import tags
from chestlab.tracking.runs import Run
from tests.support import ROOT


def test_a_released_sweep_is_exported_and_no_file_of_the_users_is_lost(capsys):
    with tarfile.open(ROOT / "tests/fixtures/workspace-1.tar.gz") as archive:
        archive.extractall(filter="data")
    Path("study.yaml").write_text("ethics: Approved <b>17</b>\n")
    with Outputs().replacing(stale := Path("paper/table_of_another_sweep.csv")) as draft:
        draft.write_text("old")
    (mine := Path("paper/table_mine.csv")).write_text("mine")
    assert main(["report", "--export", "paper"]) == 0

    page, methods = Path("report.html").read_text(), Path("paper/methods.md")
    for said in (
        "Approved &lt;b&gt;17",
        "reference_standard: #",
        "medians are not recorded",
        "Characteristics by site",
    ):
        assert said in page
    assert "ethics: #" not in page
    for said in ("**Ethics.** Approved", "`reference_standard`", "grouped_kfold (folds="):
        assert said in methods.read_text()
    assert ElementTree.parse("paper/figure_flow.svg").getroot().tag.endswith("svg")
    ranking = pd.read_csv("paper/table_ranking.csv")
    assert (ranking.AUROC_low < ranking.AUROC_high).all()
    assert (stale.exists(), mine.read_text()) == (False, "mine")

    methods.write_text("my edit")
    assert main(["report", "--export", "paper"]) == 2
    assert "methods.md would be lost" in capsys.readouterr().err
    assert methods.read_text() == "my edit"
    assert main(["report", "--study", "absent.yaml"]) == 2


def test_every_try_on_the_data_counts_even_if_pruned_or_deleted(store):
    first, second = (Run.create(store, "sweep", {}) for _ in range(2))

    def tried(sweep, model, marks, status="FINISHED", **params):
        run = Run.create(store, model, {tags.PARENT: sweep.id, tags.FOLDS: "f", **marks})
        run.log(params={"dataset": "clinic", "model": model, **params})
        run.end(status)
        return run

    tested = {tags.DATA: "d", tags.TEST_SET: "t"}
    tried(first, "lda", {tags.DATA: "inner", tags.VALIDATION: "d"})
    tried(first, "lda", tested, output="out")
    store.client.delete_run(tried(second, "svm", tested).id)
    tried(second, "knn", {tags.DATA: "d", tags.PRUNED: "true"}, "KILLED")
    tried(second, "hmm", {tags.PRUNED: "true"}, "KILLED")
    tried(second, "cnn", {tags.DATA: "d"}, "FAILED")
    tried(second, "lda", {tags.DATA: "other"}, **{"dataset.confounders": "[]"})
    tried(second, "lda", {tags.DATA: "elsewhere"}, dataset="circor")
    assert history_of(store, StudyRecord("clinic", digest="d", test_digest="t")) == History(
        configurations=4, runs=5, sweeps=2, pruned=2, deleted=1, on_variants=1, test_uses=2
    )
