"""`chestlab list`."""

import argparse

from chestlab.errors import require_choice
from chestlab.experiment.options import describe_options
from chestlab.groups import GROUPS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("group", nargs="?", metavar="GROUP", help=f"one of: {', '.join(GROUPS)}")


def run(args: argparse.Namespace) -> int:
    if args.group:
        require_choice("GROUP", args.group, GROUPS)
    for group in [args.group] if args.group else GROUPS:
        print(group)
        for name, description in describe_options(group).items():
            print(f"  {name:19} {description}")
    return 0
