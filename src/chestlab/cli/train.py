"""`chestlab train`."""

import argparse

from chestlab.cli.arguments import add_overrides, announce


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_overrides(parser, "such as model=cnn; see `chestlab list`")
    parser.add_argument(
        "-m", "--multirun", action="store_true", help="run every combination of KEY=A,B values"
    )
    parser.add_argument("-c", "--cfg", choices=["job"], help="print the first job's config and run nothing")


def run(args: argparse.Namespace) -> int:
    if not args.cfg:
        announce()
    from chestlab.experiment.config import as_yaml, plan

    planned = plan(args.overrides, multirun=args.multirun)
    if args.cfg:
        print(as_yaml(planned.first), end="")
        return 0

    # Each step has its imports, so that a mistyped name is answered before the slowest of them.
    from chestlab.experiment.first_look import check_names

    check_names(planned.first)
    print("Loading the libraries and opening the MLflow store.", flush=True)
    from chestlab.experiment.sweep import run_sweep
    from chestlab.screener.cache import Cache

    return 1 if run_sweep(planned, Cache.of_workspace(), overwrite=args.overwrite).failed else 0
