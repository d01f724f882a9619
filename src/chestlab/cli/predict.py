"""`chestlab predict`."""

import argparse
import json
import sys
from pathlib import Path

from chestlab.errors import InputError


def add_model_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--model", required=True, metavar="REF", help="a folder, or models:/NAME@champion")
    parser.add_argument(
        "--trust", action="store_true", help="allow the model to use code from outside chestlab"
    )


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_model_arguments(parser)
    parser.add_argument("paths", nargs="*", type=Path, metavar="FILE", help="audio files, or folders of them")
    parser.add_argument(
        "--manifest", type=Path, metavar="CSV", help="score each case from all its recordings"
    )
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="how to read the manifest, such as dataset.columns.path=file; repeatable",
    )
    parser.add_argument("--format", choices=["table", "json", "csv"], default="table")


def run(args: argparse.Namespace) -> int:
    if bool(args.paths) == bool(args.manifest):
        raise InputError("Name audio files or folders, or give --manifest CSV, but not both.")

    from chestlab.experiment.scoring import score_files, score_manifest
    from chestlab.reporting.answers import as_csv, as_table
    from chestlab.tracking.references import load_model

    screener = load_model(args.model, trust=args.trust)
    answers = []
    for answer in (
        score_manifest(screener, args.manifest, args.set)
        if args.manifest
        else score_files(screener, args.paths)
    ):
        answers.append(answer)
        if args.format == "json":
            print(json.dumps(answer), flush=True)
    if args.format == "table":
        print(as_table(answers))
    elif args.format == "csv":
        print(as_csv(answers), end="")
        print(answers[0]["notice"], file=sys.stderr)
    return int(any(answer["status"] != "ok" for answer in answers))
