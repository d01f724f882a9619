"""`chestlab report`."""

import argparse
from pathlib import Path

from chestlab.cli.arguments import add_overwrite

STUDY = Path("study.yaml")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "sweep", nargs="?", metavar="SWEEP", help="its name or the start of its id; default: the latest"
    )
    parser.add_argument("--out", type=Path, default=Path("report.html"), metavar="FILE")
    parser.add_argument(
        "--audio", action="store_true", help="embed the worst errors' audio, which is patient data"
    )
    parser.add_argument(
        "--export",
        type=Path,
        metavar="DIR",
        help="also write SVG figures, CSV tables and a methods paragraph",
    )
    parser.add_argument(
        "--study",
        type=Path,
        metavar="FILE",
        help=f"the setting, ethics and the like; default: {STUDY}, if it exists",
    )
    add_overwrite(parser)


def run(args: argparse.Namespace) -> int:
    from chestlab.experiment.report import write_report

    study = args.study or (STUDY if STUDY.exists() else None)
    sweep = write_report(
        args.sweep, args.out, with_audio=args.audio, overwrite=args.overwrite, study=study, folder=args.export
    )
    print(f"Wrote {args.out} for sweep {sweep.id[:8]} ({sweep.name}), and logged it there with no audio.")
    if args.export:
        print(f"Its figures, tables and methods are in {args.export}.")
    return 0
