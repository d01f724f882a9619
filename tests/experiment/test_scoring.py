import json
import shlex
import shutil
import sys
from pathlib import Path

import pytest

from chestlab.cli import main
from chestlab.datasets import SimulatedHeart
from chestlab.screener.storage import save_screener
from tests.serving.running import train
from tests.support import shell


def test_predict_advises_in_its_own_flags_and_scores_a_row_as_one_case(workspace, capsys):
    screener, file = train(workspace)
    save_screener(screener, Path("model"))
    Path("new").mkdir()
    files = [shutil.copy(own, "new") for own in sorted(file.parent.glob("s001_*.wav"))]
    expected = screener.predict_case(files).score
    command = ["predict", "--model", "model", "--format", "json", "--manifest", "new/m.csv"]

    for sheet in ("patient,age\ns001,50\n", "patient,first,second\ns001,s001_1,s001_2\n"):
        Path("new/m.csv").write_text(sheet)
        capsys.readouterr()
        assert main(command) == 2
        assert main([*command, *shlex.split(capsys.readouterr().err.rpartition(", add: ")[2])]) == 0
        answer = json.loads(capsys.readouterr().out)
        assert (answer["case"], answer["score"]) == ("s001", pytest.approx(expected))


def test_the_shipped_model_scores_without_the_libraries_that_are_slow_to_import():
    recording = SimulatedHeart(subjects=1, recordings_per_subject=1).read().recordings[0].path
    program = "import sys, chestlab.cli; assert chestlab.cli.main(sys.argv[1:]) == 0; print(*sys.modules)"
    said = shell(sys.executable, "-c", program, "predict", "--model", "chestlab:murmur", recording)
    imported = set(said.splitlines()[-1].split())
    assert "chestlab.models.cycle_net" in imported
    assert not imported & {
        "mlflow",
        "torch",
        "sklearn",
        "skops",
        "pandas",
        "scipy.signal",
        "scipy.stats",
        "numba",
    }
