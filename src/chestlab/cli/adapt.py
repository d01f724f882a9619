"""`chestlab adapt`."""

import argparse

from chestlab.cli.arguments import add_model, add_overrides, announce


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_model(parser)
    add_overrides(parser, "the local data, and such as threshold.sensitivity=0.9; output=DIR writes model/")


def run(args: argparse.Namespace) -> int:
    announce()
    from chestlab.experiment.validating import Request, validate_model

    request = Request.of("adapt", ["--model", args.model], args.overrides, overwrite=args.overwrite)
    validate_model(request, args.model, trust=args.trust)
    return 0
