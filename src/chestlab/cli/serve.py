"""`chestlab serve`."""

import argparse
import os

from chestlab.cli.arguments import add_covariates, add_model, covariates_of
from chestlab.serving.settings import TOKEN_VARIABLE, Settings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_model(parser)
    add_covariates(parser, "for every request that does not give it")
    usual = Settings()
    parser.add_argument("--host", default=usual.host, help="any but a loopback address needs a token")
    parser.add_argument(
        "--port", type=int, default=usual.port, help="default %(default)s; 0 takes a free one"
    )
    parser.add_argument(
        "--token", help=f"the bearer token that clients must send; ${TOKEN_VARIABLE} keeps it out of `ps`"
    )
    parser.add_argument(
        "--max-megabytes", type=float, default=usual.max_megabytes, help="of an upload; default %(default)s"
    )
    parser.add_argument(
        "--max-seconds", type=float, default=usual.max_seconds, help="of a recording; default %(default)s"
    )


def run(args: argparse.Namespace) -> int:
    token = args.token or os.environ.get(TOKEN_VARIABLE) or None
    settings = Settings(
        args.host, args.port, token, args.max_megabytes, args.max_seconds, covariates_of(args)
    )

    from chestlab.serving.server import listen, serve
    from chestlab.tracking.references import load_model

    with listen(settings) as listener:
        serve(load_model(args.model, trust=args.trust), settings, listener)
    return 0
