"""The ``output`` folder: a copy of the winner's artifacts, which never replaces a file of the user's."""

import os
import shutil
import tempfile
from pathlib import Path

from chestlab.errors import InputError
from chestlab.experiment import artifacts
from chestlab.files import atomic, write_text
from chestlab.tracking.runs import Run

# The first marks the folder as ours, so it is written first.
_ENTRIES = (
    artifacts.RESULT,
    artifacts.CONFIG,
    artifacts.MODEL,
    "predictions.csv",
    "excluded.csv",
    "chosen_features.csv",
    "model_card.md",
    artifacts.PLOTS,
    "balancer",
)


def check_output(output: Path) -> None:
    nearest = next(path for path in (output, *output.absolute().parents) if path.exists())
    if not nearest.is_dir() or not os.access(nearest, os.W_OK):
        raise InputError(f"output={output} cannot be written to. Name another folder.")
    taken = [output / name for name in _ENTRIES if (output / name).exists()]
    if taken and not (output / artifacts.RESULT).exists():
        raise InputError(f"{taken[0]} is not from an earlier run, and would be lost. Name another output.")


def write_output(winner: Run, ranking_csv: str, output: Path) -> None:
    with tempfile.TemporaryDirectory() as temporary:
        made = {entry.name: entry for entry in winner.download("", Path(temporary)).iterdir()}
        for name in dict.fromkeys([*_ENTRIES, *made]):
            if name in made:
                with atomic(output / name) as draft:
                    shutil.move(made[name], draft)
            elif (stale := output / name).exists():
                shutil.rmtree(stale) if stale.is_dir() else stale.unlink()
    write_text(output / "ranking.csv", ranking_csv)
