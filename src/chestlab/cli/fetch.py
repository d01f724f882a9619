"""`chestlab fetch`."""

import argparse
import shlex

from chestlab import workspace
from chestlab.datasets.fetching import CATALOGUE, install
from chestlab.errors import InputError, suggest


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", metavar="NAME", help=", ".join(CATALOGUE))
    parser.add_argument(
        "--from",
        dest="sources",
        action="append",
        metavar="FILE_OR_URL",
        help="a copy of the corpus's archive to use instead; it is verified all the same",
    )


def run(args: argparse.Namespace) -> int:
    if args.name not in CATALOGUE:
        raise InputError(f"There is no corpus '{args.name}' to fetch. {suggest(args.name, CATALOGUE)}")
    release, folder = CATALOGUE[args.name], workspace.raw_data() / args.name
    print(f"{args.name}: {release.credit}\nLicence: {release.terms}", flush=True)
    if release.steps:
        print("It has no single archive at a stable address. To get it:")
        for number, step in enumerate(release.steps, 1):
            print(f"  {number}. {step.format(folder=shlex.quote(str(folder)))}")
    elif install(release, folder, args.sources or ()):
        print(f"Verified and unpacked in {folder}.")
    else:
        print(f"It is in {folder} already, and passes the checks.")
    print(f"Next: chestlab audit dataset={args.name}")
    return 0
