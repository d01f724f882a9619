"""The ``output`` folder: a copy of the winner's artifacts, which never replaces a file of the user's."""

import os
import shutil
import tempfile
from dataclasses import dataclass
from pathlib import Path

from chestlab.errors import InputError
from chestlab.experiment import artifacts
from chestlab.experiment.config import Config
from chestlab.files import write_text
from chestlab.outputs import Outputs, is_own
from chestlab.tracking.runs import Run

# The first marks the folder as ours, so it is written first.
_ENTRIES = (
    artifacts.RESULT,
    artifacts.CONFIG,
    artifacts.VERDICT,
    artifacts.MODEL,
    artifacts.MODEL_CARD,
    artifacts.PLOTS,
    "metrics.json",
    "ranking.csv",
    "predictions.csv",
    artifacts.PREDICTIONS_TABLE,
    "excluded.csv",
    "chosen_features.csv",
    "balancer",
)


@dataclass(frozen=True)
class Output:
    folder: Path
    guard: Outputs

    @classmethod
    def of(cls, config: Config, *, overwrite: bool = False) -> "Output | None":
        """Refuse now, before any work, a folder that could not take the files."""
        if config["output"] is None:
            return None
        folder = Path(str(config["output"]))
        nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
        if not nearest.is_dir() or not os.access(nearest, os.W_OK):
            raise InputError(f"output={folder} cannot be written to. Name another folder.")
        # An earlier release or another workspace left no record of its output, but did leave this file.
        unrecorded = (folder / artifacts.RESULT).exists() and not is_own(folder / artifacts.RESULT)
        guard = Outputs(overwrite or (unrecorded and (folder / artifacts.CONFIG).exists()))
        guard.check(*(folder / name for name in (*_ENTRIES, artifacts.AUDIT)))
        return cls(folder, guard)

    def write(self, winner: Run, ranking_csv: str) -> None:
        with tempfile.TemporaryDirectory() as temporary:
            write_text((source := winner.download("", Path(temporary))) / "ranking.csv", ranking_csv)
            made = {entry.name: entry for entry in source.iterdir()}
            for name in dict.fromkeys([*_ENTRIES, *made]):
                if name in made:
                    with self.guard.replacing(self.folder / name) as draft:
                        shutil.move(made[name], draft)
                elif (stale := self.folder / name).exists():
                    self.guard.check(stale)
                    shutil.rmtree(stale) if stale.is_dir() else stale.unlink()
