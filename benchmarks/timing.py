"""What every benchmark shares: a clock, the real corpora, and one way to print a ratio."""

import os
import sys
import time
from collections.abc import Callable
from pathlib import Path

ROUNDS = 3  # of a wall time, turn about with its peer, since a virtual machine's speed drifts


def seconds(work: Callable[[], object], *, repeats: int = 3) -> float:
    """The least processor time that ``work`` takes. Warm up compiled code first if ``repeats`` is 1."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def corpora() -> Path:
    if not (folder := os.environ.get("CHESTLAB_CORPORA")):
        sys.exit("This benchmark runs on real recordings: set CHESTLAB_CORPORA to the folder of corpora.")
    return Path(folder).resolve()


def show(measure: str, *, ours: str, peer: str, ratio: float, target: str) -> None:
    """Print one measure beside its peer, and the ratio that we hold it to."""
    print(f"| {measure} | {ours} | {peer} | {ratio:.3g} | {target} |", flush=True)
