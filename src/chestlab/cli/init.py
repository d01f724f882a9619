"""`chestlab init`."""

import argparse
import shlex
from pathlib import Path

from chestlab.experiment.initialise import initialise


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder", type=Path, metavar="DIR", help="made if need be; nothing in it is overwritten"
    )


def run(args: argparse.Namespace) -> int:
    if kept := initialise(args.folder):
        print(f"Kept {len(kept)} file(s) that were there, such as {kept[0]}.")
    print(
        f"The workspace is ready. Next:\n\n  cd {shlex.quote(str(args.folder))}\n"
        "  chestlab train -m model=logistic,random_forest\n"
        "  git add . && git commit -m 'Start the study'\n  dvc repro"
    )
    return 0
