from pathlib import Path

import pytest

from chestlab import InputError
from chestlab.outputs import Outputs


def write(text, outputs=None):
    with (outputs or Outputs()).replacing(Path("out/plots")) as draft:
        draft.mkdir()
        (draft / "roc.txt").write_text(text)


def test_a_folder_is_replaced_until_someone_adds_to_it():
    write("first")
    write("second")
    Path("out/plots/mine.txt").write_text("mine")
    with pytest.raises(InputError, match="add overwrite=true"):
        write("third", Outputs(switch="overwrite=true"))
    assert {path.name: path.read_text() for path in Path("out").rglob("*.txt")} == {
        "roc.txt": "second",
        "mine.txt": "mine",
    }
    write("third", Outputs(overwrite=True))
    Outputs().check(Path("out/plots"), Path("out/absent"))


def test_the_same_content_is_no_loss_and_becomes_its_own():
    Path("out/plots").mkdir(parents=True)
    Path("out/plots/roc.txt").write_text("first")
    with pytest.raises(InputError):
        Outputs().check(Path("out/plots"))
    write("first")
    write("second")
    assert Path("out/plots/roc.txt").read_text() == "second"


def test_a_workspace_that_cannot_keep_the_record_still_gets_its_output(caplog):
    Path(".chestlab").touch()
    write("first")
    assert Path("out/plots/roc.txt").read_text() == "first"
    assert "will need --overwrite" in caplog.text
