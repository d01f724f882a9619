"""`chestlab report`."""

import argparse
from pathlib import Path

from chestlab.cli.arguments import add_overwrite


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "sweep", nargs="?", metavar="SWEEP", help="its name or the start of its id; default: the latest"
    )
    parser.add_argument("--out", type=Path, default=Path("report.html"), metavar="FILE")
    parser.add_argument(
        "--audio", action="store_true", help="embed the worst errors' audio, which is patient data"
    )
    add_overwrite(parser)


def run(args: argparse.Namespace) -> int:
    from chestlab.experiment.report import write_report

    sweep = write_report(args.sweep, args.out, with_audio=args.audio, overwrite=args.overwrite)
    print(f"Wrote {args.out} for sweep {sweep.id[:8]} ({sweep.name}), and logged it there with no audio.")
    return 0
