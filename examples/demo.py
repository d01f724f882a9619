"""`make demo`: a small sweep, a champion and a score, with no download."""

import os
import shlex
import sys
from pathlib import Path

import chestlab
from chestlab import cli
from chestlab.datasets import Covid19Cough, SimulatedCough


def main() -> int:
    try:
        dataset = Covid19Cough()
        print(f"Using the real corpus covid19_cough, in {dataset.folder()}.")
    except chestlab.InputError:
        dataset = SimulatedCough()
        print(
            "Using simulated_cough, as covid19_cough is not on disk: `chestlab fetch covid19_cough` gets it."
        )

    sweep = [f"dataset={dataset.name}", "representation=gemaps,mfcc", "model=logistic,random_forest"]
    recording = str(dataset.read().recordings[0].path)
    for command in (
        ["train", "-m", *sweep],
        ["predict", "--model", f"models:/{dataset.name}@champion", recording],
    ):
        print(f"\n$ chestlab {' '.join(command)}", flush=True)
        if status := cli.main(command):
            return status
    print("\nThat file was among the training data, so its score shows the command and proves nothing.")
    scripts = Path(os.path.relpath(sys.executable)).parent
    activate = scripts / "activate" if os.name == "nt" else f"source {shlex.quote(str(scripts / 'activate'))}"
    print(f"To compare the runs in your browser:\n\n  {activate}\n  chestlab ui")
    return 0


if __name__ == "__main__":
    sys.exit(main())
