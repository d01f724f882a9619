"""What the library costs beyond its fits, what workers cost a small run, and a network's memory."""

import contextlib
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil
from sklearn.base import clone
from sklearn.ensemble import RandomForestClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from timing import corpora, seconds, show

import chestlab
from chestlab.parallel import one_thread
from chestlab.screener.estimators import lighter
from chestlab.screener.forests import pack_trees
from chestlab.screener.trust import skops_io

CHESTLAB = str(Path(sys.executable).with_name("chestlab"))
NETWORK = """
import sys, chestlab
from chestlab import datasets, evaluation, models, representations, segmenters
pipeline = chestlab.Pipeline(
    segmenter=segmenters.Window(seconds=1.0, hop_seconds=0.05),
    representation=representations.Spectral(parts=("mfcc", "mel", "chroma"), layout="channels"),
    model=models.Cnn(epochs=1, channels=(4, 4, 4, 4)),
)
dataset = datasets.SimulatedCough(subjects=int(sys.argv[1]), recordings_per_subject=1)
result = chestlab.evaluate(pipeline, dataset, evaluation.RepeatedHoldout(repeats=1), jobs=1, cache="cache")
print(result.metrics["n_segments"])
"""


def against_a_bare_loop(model: object) -> None:
    """The loop makes the same fits: three inner ones and one whole, in each fold and on all the data."""
    dataset = chestlab.datasets.CoughEvents()
    pipeline = chestlab.Pipeline(representation=chestlab.representations.Spectral(), model=model)
    X, y, groups, _, splits = chestlab.as_arrays(pipeline, dataset, jobs=1, cache="cache")

    def bare_loop() -> None:
        inner = chestlab.evaluation.GroupedKFold(folds=3)
        for train, test in [*splits, (np.arange(len(y)), [0])]:
            fits = [
                (lighter(model), train[a], train[b]) for a, b in inner.split(train, y[train], groups[train])
            ]
            for estimator, fitted, scored in [*fits, (model, train, test)]:
                make_pipeline(StandardScaler(), clone(estimator)).fit(X[fitted], y[fitted]).predict_proba(
                    X[scored]
                )

    with one_thread():
        pairs = [
            [
                seconds(work, repeats=1)
                for work in (lambda: chestlab.evaluate(pipeline, dataset, jobs=1, cache="cache"), bare_loop)
            ]
            for _ in range(2)
        ]
    ours, peer = np.min(pairs, axis=0)
    name = f"`chestlab.evaluate` on cached features, {type(model).__name__}"
    show(name, ours=f"{ours:.2f} s", peer=f"bare loop, {peer:.2f} s", ratio=ours / peer, target="1.2 or less")


def small_warm_run() -> None:
    def processor_seconds(*overrides: str) -> float:
        """Of the command and its workers, which end with it and are not waited for."""
        command = [
            CHESTLAB,
            "train",
            "dataset=cough_events",
            "representation=egemaps",
            "model=svm",
            *overrides,
        ]
        process, spent = psutil.Popen(command, stdout=subprocess.DEVNULL), {}
        while process.poll() is None:
            with contextlib.suppress(psutil.NoSuchProcess):
                spent |= {
                    own.pid: sum(own.cpu_times()[:2]) for own in [process, *process.children(recursive=True)]
                }
            time.sleep(0.05)
        assert process.returncode == 0
        return sum(spent.values())

    processor_seconds()
    ours, peer = np.min([[processor_seconds(), processor_seconds("jobs=1")] for _ in range(2)], axis=0)
    show(
        "A small warm run",
        ours=f"{ours:.1f} s",
        peer=f"`jobs=1`, {peer:.1f} s",
        ratio=ours / peer,
        target="1 or less",
    )


def network_memory() -> None:
    def peak(subjects: int) -> tuple[int, float]:
        process = subprocess.Popen([sys.executable, "-c", NETWORK, str(subjects)], stdout=subprocess.PIPE)
        return int(process.stdout.read()), os.wait4(process.pid, 0)[2].ru_maxrss / 1e6

    (few, peer), (many, ours) = peak(30), peak(300)
    show(
        f"A network's peak memory on {many:,} images",
        ours=f"{ours:.2f} GB",
        peer=f"{few:,}, {peer:.2f} GB",
        ratio=ours / peer,
        target="1.5 or less",
    )


def packed_forest() -> None:
    rng, skops = np.random.default_rng(0), skops_io()
    forest = RandomForestClassifier(500).fit(rng.normal(size=(300, 62)), np.arange(300) % 2)

    def save_and_load(content: object) -> None:
        saved = skops.dumps(content)
        skops.loads(saved, trusted=skops.get_untrusted_types(data=saved))

    ours, peer = (
        seconds(work, repeats=1)
        for work in (lambda: save_and_load(pack_trees(forest)), lambda: save_and_load(forest))
    )
    show(
        "Saving and loading 500 packed trees",
        ours=f"{ours:.2f} s",
        peer=f"skops alone, {peer:.2f} s",
        ratio=ours / peer,
        target="",
    )


if __name__ == "__main__":
    os.environ["CHESTLAB_CORPORA"] = str(corpora())
    with tempfile.TemporaryDirectory() as workspace, contextlib.chdir(workspace):
        packed_forest()
        against_a_bare_loop(RandomForestClassifier(500))
        against_a_bare_loop(LogisticRegression(C=0.1))
        small_warm_run()
        network_memory()
