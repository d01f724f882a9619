"""`chestlab score-segments`."""

import argparse

from chestlab.cli.arguments import add_overrides


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_overrides(parser, "such as dataset=cough_events segmenter=hysteresis")
    parser.add_argument("-m", "--multirun", action="store_true", help="run every combination of KEY=A,B")


def run(args: argparse.Namespace) -> int:
    from chestlab.experiment.config import plan

    planned = plan(args.overrides, multirun=args.multirun, command="score-segments")

    # After planning, so that a mistyped option is answered before the slow imports.
    from chestlab.experiment.segment_scoring import score_segments

    return 1 if score_segments(planned, overwrite=args.overwrite) else 0
