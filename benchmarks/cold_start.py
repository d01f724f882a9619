"""Scoring one file from a cold start: the shipped model beside `import mlflow`, and a URI beside a folder.

Each command runs in a new process, turn about with its peer. The least of its times counts.
"""

import contextlib
import resource
import subprocess
import sys
import tempfile
import time

import numpy as np
from timing import corpora, show

from chestlab.datasets.layout import audio_files

CHESTLAB = [sys.executable, "-m", "chestlab"]
ROUNDS = 5


def timed(command):
    """Seconds of processor time, and by the clock."""
    before, start = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, time.perf_counter() - start


def compare(measure, command, peer_name, peer_command, target):
    times = np.min([[timed(command), timed(peer_command)] for _ in range(ROUNDS)], axis=0)
    for clock, (ours, peer) in zip(("processor time", "wall time"), times.T, strict=True):
        figures = {"ours": f"{ours:.2f} s", "peer": f"{peer_name}, {peer:.2f} s"}
        show(f"{measure}, {clock}", **figures, ratio=ours / peer, target=target)


def main():
    recording = min(audio_files(corpora() / "circor"))

    def predict(model):
        return [*CHESTLAB, "predict", "--model", model, recording]

    with tempfile.TemporaryDirectory() as workspace, contextlib.chdir(workspace):
        mlflow = [sys.executable, "-c", "import chestlab, mlflow"]  # the first only turns telemetry off
        compare(
            "`predict` with `chestlab:murmur`",
            predict("chestlab:murmur"),
            "`import mlflow`",
            mlflow,
            "under 0.5",
        )
        study = ["dataset=simulated_heart", "dataset.subjects=20", "representation=mfcc", "model=logistic"]
        timed([*CHESTLAB, "train", *study, "evaluation.folds=2", "jobs=1", "output=out"])
        uri = predict("models:/simulated_heart@champion")
        compare("`predict` with a `models:/` URI", uri, "its folder", predict("out/model"), "near 1")


if __name__ == "__main__":
    main()
