import json
import shlex
import shutil
from pathlib import Path

import pytest

import chestlab
from chestlab.cli import main
from tests.support import quick, simulated_file


def test_predict_advises_in_its_own_flags_and_scores_a_row_as_one_case(store, capsys):
    chestlab.train(*quick("output=out"))
    Path("new").mkdir()
    files = [shutil.copy(file, "new") for file in sorted(simulated_file().parent.glob("s001_*.wav"))]
    expected = chestlab.load_model("out/model").predict_case(files).score
    command = ["predict", "--model", "out/model", "--format", "json", "--manifest", "new/m.csv"]

    for sheet in ("patient,age\ns001,50\n", "patient,first,second\ns001,s001_1,s001_2\n"):
        Path("new/m.csv").write_text(sheet)
        capsys.readouterr()
        assert main(command) == 2
        assert main([*command, *shlex.split(capsys.readouterr().err.rpartition(", add: ")[2])]) == 0
        answer = json.loads(capsys.readouterr().out)
        assert (answer["case"], answer["score"]) == ("s001", pytest.approx(expected))
