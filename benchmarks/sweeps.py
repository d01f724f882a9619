"""A tracked sweep beside a plain script, and start-up. Wall time: run it alone."""

import contextlib
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from timing import ROUNDS, corpora, show

from chestlab.datasets import Covid19Cough
from chestlab.evaluation.cohort import assemble
from chestlab.screener.cache import Cache

CHESTLAB = [str(Path(sys.executable).with_name("chestlab"))]
GRID = ["balancer=none,ros,rus,smote", "model=random_forest,logistic"]


def wall(*command: str) -> tuple[float, str]:
    start = time.perf_counter()
    said = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    return time.perf_counter() - start, said


def start_up() -> None:
    peer = min(wall(sys.executable, "-c", "import mlflow")[0] for _ in range(5))
    for argument in ("--help", "list"):
        ours = min(wall(*CHESTLAB, argument)[0] for _ in range(5))
        show(
            f"`chestlab {argument}`",
            ours=f"{ours:.3f} s",
            peer=f"`import mlflow`, {peer:.2f} s",
            ratio=ours / peer,
            target="under 0.3",
        )


def one_round(root: Path, peer_script: Path) -> tuple[float, float]:
    """Seconds of the cold sweep, and of the plain script."""
    with tempfile.TemporaryDirectory() as workspace, contextlib.chdir(workspace):
        cold, _ = wall(*CHESTLAB, "train", "-m", "dataset=covid19_cough", f"dataset.root='{root}'", *GRID)
        cases = assemble(Covid19Cough(root=str(root)), Cache.of_workspace()).cases
        files = [(str(case.recordings[0].recording.path), case.label) for case in cases]
        Path("files.json").write_text(json.dumps(files))
        peer, _ = wall(sys.executable, str(peer_script), "files.json")
    return cold, peer


def sweep(root: Path, peer_script: Path, rounds: int = ROUNDS) -> None:
    cold, peer = np.median([one_round(root, peer_script) for _ in range(rounds)], axis=0)
    show(
        "Cold tracked sweep of 8 runs",
        ours=f"{cold:.0f} s",
        peer=f"plain script, {peer:.0f} s",
        ratio=cold / peer,
        target="1 or less",
    )


if __name__ == "__main__":
    start_up()
    sweep(
        corpora() / "covid19_cough",
        Path(__file__).resolve().with_name("sweep_peer.py"),
        *map(int, sys.argv[1:]),
    )
