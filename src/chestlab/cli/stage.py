"""`chestlab stage`."""

import argparse


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", choices=["data", "segment", "features", "train"])


def run(args: argparse.Namespace) -> int:
    from chestlab.experiment.stages import STAGES

    return 0 if STAGES[args.name]() else 1
