"""A tracked sweep beside a plain script, its overhead, and start-up. Wall time: run it alone."""

import contextlib
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from timing import corpora, show

from chestlab.datasets import Covid19Cough
from chestlab.evaluation.cohort import assemble
from chestlab.screener.cache import Cache

CHESTLAB = [str(Path(sys.executable).with_name("chestlab"))]
GRID = ["balancer=none,ros,rus,smote", "model=random_forest,logistic"]
RUNS = 8

# The sweep, printing the time spent inside the folds, where the models are fitted.
TIMED_SWEEP = """
import sys, time
from chestlab.cli import main
from chestlab.evaluation import evaluate
real, spent = evaluate.run_parallel, []
def timed(*args, **kwargs):
    start = time.perf_counter()
    results = list(real(*args, **kwargs))
    spent.append(time.perf_counter() - start)
    return results
evaluate.run_parallel = timed
assert main(sys.argv[1:]) == 0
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


def sweep(root: Path, peer_script: Path) -> None:
    arguments = ["train", "-m", "dataset=covid19_cough", f"dataset.root='{root}'", *GRID]
    cold, _ = wall(*CHESTLAB, *arguments)
    cases = assemble(Covid19Cough(root=str(root)), Cache.of_workspace()).cases
    Path("files.json").write_text(
        json.dumps([(str(case.recordings[0].recording.path), case.label) for case in cases])
    )
    peer, _ = wall(sys.executable, str(peer_script), "files.json")
    show(
        "Cold tracked sweep of 8 runs",
        ours=f"{cold:.0f} s",
        peer=f"plain script, {peer:.0f} s",
        ratio=cold / peer,
        target="1 or less",
    )
    warm, said = wall(sys.executable, "-c", TIMED_SWEEP, *arguments)
    overhead = (warm - float(said.split()[-1])) / RUNS
    show(
        "Warm sweep, all but fitting, for each run",
        ours=f"{overhead:.2f} s",
        peer="2 s",
        ratio=overhead / 2,
        target="under 1",
    )


if __name__ == "__main__":
    corpus, script = corpora() / "covid19_cough", Path(__file__).resolve().with_name("sweep_peer.py")
    with tempfile.TemporaryDirectory() as workspace, contextlib.chdir(workspace):
        start_up()
        sweep(corpus, script)
