"""What someone who waits for a sweep is told."""

import io
import re
import sys
import time
from contextlib import redirect_stderr
from dataclasses import replace
from pathlib import Path

import pytest

import chestlab
from chestlab.cli import main
from chestlab.experiment.config import plan
from chestlab.experiment.pace import Pace
from chestlab.reporting.terminal import print_comparison
from tests.datasets.own_files import touch
from tests.support import evaluate, pipeline, quick, shell, simulated_study


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def sheet():
    touch("a.wav", "b.wav")
    Path("m.csv").write_text("path,label,site\na.wav,present,north\nb.wav,absent,south")
    return ["train", "dataset=manifest", "dataset.path=m.csv"]


def test_a_sweep_names_each_run_and_counts_its_folds(store, capsys):
    with redirect_stderr(terminal := Terminal()):
        assert (
            main(
                [
                    "train",
                    "-m",
                    *quick("model=lda,logistic", "evaluation.folds=5", "dataset.recordings_per_subject=1"),
                ]
            )
            == 0
        )
    first, second = re.findall("^run .*", capsys.readouterr().out, re.MULTILINE)
    assert first == "run 1 of 2: none+mfcc+none+lda"
    assert re.fullmatch(r"run 2 of 2: none\+mfcc\+none\+logistic \(about \d+ (s|min) left\)", second)
    assert set(re.findall(r"(Folds|Final model) \d/(\d) .*?, (run \d of 2)", terminal.getvalue())) == {
        (*bar, f"run {number} of 2") for bar in (("Folds", "5"), ("Final model", "1")) for number in (1, 2)
    }


def test_the_time_left_goes_by_the_runs_that_did_work():
    pace = Pace(total=10, in_turn=True, started=time.time() - 600)
    assert (pace.time_left(0), pace.time_left(4)) == ("", " (about 15 min left)")
    assert replace(pace, passed_over=3).time_left(4) == " (about 60 min left)"
    assert replace(pace, workers=4).time_left(3) == replace(pace, in_turn=False).time_left(4) == ""


def test_a_grid_and_a_search_know_their_runs():
    assert Pace.of(plan(["model=lda,svm", "seed=range(3)", "jobs=1"], multirun=True)).total == 6
    assert Pace.of(plan(["search=forest"], multirun=True), ["hydra.sweeper.n_trials=7"]).total == 7


def test_the_first_line_and_the_refusal_of_a_label_wait_for_no_heavy_library(sheet):
    code = f"""if True:
        import builtins, sys
        from chestlab.cli import main
        heavy, say = {{"hydra", "numpy", "mlflow", "sklearn", "matplotlib"}}, print
        builtins.print = lambda text, **_: say(sorted(heavy & sys.modules.keys()), text)
        main({[*sheet, "dataset.positive=presnt"]})
    """
    first, refusal = shell(sys.executable, "-c", code).splitlines()
    assert first.startswith("[] Checking")
    assert refusal.startswith("['hydra', 'numpy'] chestlab: error:") and "Did you mean 'present'" in refusal


@pytest.mark.parametrize(
    "mistake", ["dataset.confounders=[sight]", "dataset.covariates=[sit]", "dataset.classes=[absent,presnt]"]
)
def test_a_wrong_name_is_refused_before_the_store_is_made(sheet, mistake, capsys):
    assert main([*sheet, mistake]) == 2
    assert "Did you mean" in capsys.readouterr().err
    assert not Path("mlruns").exists()


def test_a_challenges_score_is_a_column_where_there_is_one(capsys):
    result = evaluate(simulated_study(subjects=16, recordings_per_subject=1), pipeline())
    result.config["evaluation"] = {"name": "folds"}
    for metrics in (result.metrics, result.metrics | {"challenge_score": 0.4321}):
        print_comparison(chestlab.compare([replace(result, metrics=metrics)]))
    without, with_score = (table.splitlines()[:2] for table in capsys.readouterr().out.split("\n#")[1:])
    assert "challenge_score" not in without[0]
    assert with_score[0].index("challenge_score") + 1 == with_score[1].index("0.432")
