"""`chestlab predict`."""

import argparse
import json
import sys
from pathlib import Path

from chestlab.cli.arguments import add_covariates, add_model, covariates_of
from chestlab.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_model(parser)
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
    add_covariates(parser, "such as age=54, for a model that takes it")
    parser.add_argument("--format", choices=["table", "json", "csv"], default="table")


def run(args: argparse.Namespace) -> int:
    if bool(args.paths) == bool(args.manifest):
        raise InputError("Name audio files or folders, or give --manifest CSV, but not both.")

    from chestlab.experiment.scoring import score_files, score_manifest
    from chestlab.reporting.answers import as_csv, as_table
    from chestlab.tracking.references import load_model

    covariates, screener = covariates_of(args), load_model(args.model, trust=args.trust)
    answers = []
    for answer in (
        score_manifest(screener, args.manifest, args.set, covariates)
        if args.manifest
        else score_files(screener, args.paths, covariates)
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
