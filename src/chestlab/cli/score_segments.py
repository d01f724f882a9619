"""`chestlab score-segments`."""

import argparse


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "overrides", nargs="*", metavar="KEY=VALUE", help="such as dataset=cough_events segmenter=hysteresis"
    )
    parser.add_argument("-m", "--multirun", action="store_true", help="run every combination of KEY=A,B")


def run(args: argparse.Namespace) -> int:
    from chestlab.experiment.config import plan

    planned = plan(args.overrides, multirun=args.multirun, command="score-segments")

    # After planning, so that a mistyped option is answered before the slow imports.
    from chestlab.experiment.segment_scoring import score_segments

    return 1 if score_segments(planned) else 0
