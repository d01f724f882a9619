"""`chestlab evaluate`."""

import argparse
from pathlib import Path

from chestlab.cli.arguments import add_overrides, add_trust, announce
from chestlab.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--model", metavar="REF", help="a folder, models:/NAME@champion or chestlab:murmur")
    add_trust(parser)
    parser.add_argument(
        "--scores", type=Path, metavar="FILE", help="anyone's scores: a table of case (or path) and score"
    )
    parser.add_argument("--threshold", type=float, help="of --scores; default 0.5 for probabilities")
    add_overrides(parser, "the data, such as dataset=manifest dataset.path=clinic.csv; output=DIR")


def run(args: argparse.Namespace) -> int:
    if (args.model is None) == (args.scores is None):
        raise InputError("Give --model REF or --scores FILE, but not both.")
    if args.model and args.threshold is not None:
        raise InputError("A model has its own threshold. To fit another, use `chestlab adapt`.")

    announce()
    from chestlab.experiment.validating import Request, validate_model, validate_scores

    given = {"--model": args.model, "--scores": args.scores, "--threshold": args.threshold}
    flags = [str(word) for flag, value in given.items() if value is not None for word in (flag, value)]
    request = Request.of("evaluate", flags, args.overrides, overwrite=args.overwrite)
    if args.model:
        validate_model(request, args.model, trust=args.trust)
    else:
        validate_scores(request, args.scores, threshold=args.threshold)
    return 0
