"""`chestlab train`."""

import argparse

from chestlab.cli.arguments import add_overrides


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_overrides(parser, "such as model=cnn; see `chestlab list`")
    parser.add_argument(
        "-m", "--multirun", action="store_true", help="run every combination of KEY=A,B values"
    )
    parser.add_argument("-c", "--cfg", choices=["job"], help="print the first job's config and run nothing")


def run(args: argparse.Namespace) -> int:
    from chestlab.experiment.config import as_yaml, plan

    planned = plan(args.overrides, multirun=args.multirun)
    if args.cfg:
        print(as_yaml(planned.first), end="")
        return 0

    # After planning, so that a mistyped option is answered before the slow imports.
    from chestlab.experiment.sweep import run_sweep
    from chestlab.screener.cache import Cache

    return 1 if run_sweep(planned, Cache.of_workspace(), overwrite=args.overwrite).failed else 0
