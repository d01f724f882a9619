"""A tracked sweep beside a plain script, its overhead, and start-up. Wall time: run it alone."""

import contextlib
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import joblib
import numpy as np
from timing import ROUNDS, corpora, show

from chestlab.datasets import Covid19Cough
from chestlab.evaluation.cohort import assemble
from chestlab.screener.cache import Cache

CHESTLAB = [str(Path(sys.executable).with_name("chestlab"))]
GRID = ["balancer=none,ros,rus,smote", "model=random_forest,logistic"]
RUNS = 8

# The sweep, printing the time spent fitting: for each run, from handing out its folds until a worker ends
# the last of them or the refit. The workers tell the time, as the command may take their results late.
TIMED_SWEEP = """
import sys, time
from chestlab import parallel
from chestlab.cli import main
real, spent = parallel.run_parallel, []
def timed(work, items, *, title=None):
    start, ends = time.monotonic(), []
    for result, end in real(lambda item: (work(item), time.monotonic()), items, title=title):
        ends.append(end)
        yield result
    if title == "Folds":
        spent.append(max(ends) - start)
parallel.run_parallel = timed
assert main(sys.argv[1:]) == 0 and spent
print(sum(spent))
"""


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


def one_round(root: Path, peer_script: Path) -> tuple[float, float, float]:
    """Seconds of the cold sweep, of the plain script, and outside the folds for each run of a warm sweep."""
    arguments = ["train", "-m", "dataset=covid19_cough", f"dataset.root='{root}'", *GRID]
    with tempfile.TemporaryDirectory() as workspace, contextlib.chdir(workspace):
        cold, _ = wall(*CHESTLAB, *arguments)
        warm, said = wall(sys.executable, "-c", TIMED_SWEEP, *arguments)
        cases = assemble(Covid19Cough(root=str(root)), Cache.of_workspace()).cases
        files = [(str(case.recordings[0].recording.path), case.label) for case in cases]
        Path("files.json").write_text(json.dumps(files))
        peer, _ = wall(sys.executable, str(peer_script), "files.json")
    return cold, peer, (warm - float(said.split()[-1])) / RUNS


def sweep(root: Path, peer_script: Path) -> None:
    rounds = np.array([one_round(root, peer_script) for _ in range(ROUNDS)])
    cold, peer, overhead = np.median(rounds, axis=0)
    show(
        "Cold tracked sweep of 8 runs",
        ours=f"{cold:.0f} s",
        peer=f"plain script, {peer:.0f} s",
        ratio=cold / peer,
        target="1 or less",
    )
    show(
        "Warm sweep, all but fitting, for each run",
        ours=f"{overhead:.2f} s ({rounds[:, 2].min():.2f} to {rounds[:, 2].max():.2f})",
        peer="2 s",
        ratio=overhead / 2,
        target="under 1",
    )


if __name__ == "__main__":
    assert joblib.cpu_count() > 1, "On one core, the time of a run's other work would count as fitting."
    start_up()
    sweep(corpora() / "covid19_cough", Path(__file__).resolve().with_name("sweep_peer.py"))
