"""How extraction scales with cores and with the corpus. Wall time: run it alone."""

import contextlib
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil
from timing import ROUNDS, corpora, show

from chestlab.datasets import SimulatedCough

# Everything from a new process to cached features; prints the seconds after its imports.
EXTRACT = """
import sys, time
from chestlab.evaluation.cohort import assemble
from chestlab.evaluation.gathering import gather
from chestlab.experiment.assembly import component, pipeline_of
from chestlab.experiment.config import compose
from chestlab.experiment.workers import local_workers
from chestlab.screener.cache import Cache
config, cache = compose(sys.argv[1:]), Cache.of_workspace()
pipeline, dataset = pipeline_of(config), component(config, "dataset")
start = time.perf_counter()
with local_workers(config):
    gather(assemble(dataset, cache), pipeline.extractor, pipeline.kind)
print(time.perf_counter() - start)
"""


def extract(*overrides: str) -> tuple[float, float]:
    """Seconds from a cold cache, and the peak resident gigabytes of the process and its workers together."""
    shutil.rmtree(".chestlab/cache", ignore_errors=True)
    process, peak = psutil.Popen([sys.executable, "-c", EXTRACT, *overrides], stdout=subprocess.PIPE), 0
    while process.poll() is None:
        with contextlib.suppress(psutil.NoSuchProcess):  # a worker may end between listing and asking
            peak = max(
                peak, sum(one.memory_info().rss for one in [process, *process.children(recursive=True)])
            )
        time.sleep(0.5)
    return float(process.stdout.read()), peak / 1e9


def over_cores(root: Path) -> None:
    corpus = ["dataset=covid19_cough", f"dataset.root='{root}'"]
    rounds = [[extract(*corpus, f"jobs={jobs}")[0] for jobs in (1, 2)] for _ in range(ROUNDS)]
    one, two = np.median(rounds, axis=0)
    show(
        "Extraction on two cores",
        ours=f"{two:.0f} s",
        peer=f"one core, {one:.0f} s",
        ratio=one / two,
        target="1.7 or more",
    )


def over_recordings() -> None:
    """With cheap features, so that any cost that grows faster than the corpus would show."""
    sizes = (650, 6500)
    for subjects in sizes:
        SimulatedCough(subjects=subjects).read()  # writing the files is no part of extraction
    rounds = [[extract(f"dataset.subjects={n}", "representation=mfcc") for n in sizes] for _ in range(ROUNDS)]
    (small, _), (large, peak) = np.median(rounds, axis=0)
    show(
        "Extracting 13,000 simulated recordings",
        ours=f"{large:.0f} s",
        peer=f"1,300, {small:.1f} s",
        ratio=large / small,
        target="11 or less",
    )
    show(
        "Its peak memory, workers included",
        ours=f"{peak:.2f} GB",
        peer="3 GB",
        ratio=peak / 3,
        target="under 1",
    )


if __name__ == "__main__":
    corpus = corpora() / "covid19_cough"
    with tempfile.TemporaryDirectory() as workspace, contextlib.chdir(workspace):
        over_cores(corpus)
        over_recordings()
