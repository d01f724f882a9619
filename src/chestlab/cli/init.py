"""`chestlab init`."""

import argparse
import shlex
from pathlib import Path

from chestlab.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder",
        type=Path,
        nargs="?",
        metavar="DIR",
        help="made if need be; nothing in it is overwritten (with --from, the current folder by default)",
    )
    parser.add_argument(
        "--from", dest="source", type=Path, metavar="DATA", help="your sheet or folder, to write a config for"
    )
    parser.add_argument("--name", help="of that dataset (default: the sheet's or folder's)")
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="what need not be guessed, such as dataset.columns.label=murmur; repeatable",
    )


def run(args: argparse.Namespace) -> int:
    folder = args.folder or Path()
    if args.source:
        print(f"Looking at {args.source}.", flush=True)
        from chestlab.experiment.own_data import initialise_from

        said, steps = initialise_from(folder, args.source.expanduser(), args.name, args.set)
    elif args.folder is None or args.name or args.set:
        raise InputError("Write `chestlab init DIR`, or `chestlab init [DIR] --from DATA` for your own data.")
    else:
        from chestlab.experiment.initialise import initialise

        said, steps = (
            initialise(folder),
            ["chestlab train -m model=logistic,random_forest", "chestlab ui", "dvc repro"],
        )
    moves = [] if folder.resolve() == Path.cwd() else [f"cd {shlex.quote(str(folder))}"]
    print(
        *said,
        "\n" * bool(said) + "The workspace is ready. Next:\n",
        *(f"  {step}" for step in [*moves, *steps]),
        sep="\n",
    )
    return 0
