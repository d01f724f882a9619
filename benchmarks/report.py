"""The report of a 12-run sweep on CirCor, with its export, from the command's start to its end."""

import resource
import subprocess
import sys
import tempfile
from pathlib import Path

from timing import corpora, show

CHESTLAB = str(Path(sys.executable).with_name("chestlab"))
SWEEP = [
    "dataset=circor",
    "representation=heart_mel",
    "balancer=none,ros,rus,smote",
    "model=logistic,lda,naive_bayes",
]
MOST_SECONDS = 30


def processor_seconds(workspace: str, *arguments: str) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run([CHESTLAB, *arguments], cwd=workspace, check=True, stdout=subprocess.DEVNULL)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main() -> None:
    with tempfile.TemporaryDirectory() as workspace:
        processor_seconds(workspace, "train", "-m", *SWEEP, f"dataset.root={corpora() / 'circor'}", "jobs=1")
        spent = processor_seconds(workspace, "report", "--export", "paper")
    show(
        "Report and export of a 12-run sweep, processor time",
        ours=f"{spent:.1f} s",
        peer=f"a budget of {MOST_SECONDS} s",
        ratio=spent / MOST_SECONDS,
        target="under 1",
    )


if __name__ == "__main__":
    main()
