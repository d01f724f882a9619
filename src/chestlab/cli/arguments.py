"""Arguments that several commands take."""

import argparse

from chestlab.errors import InputError


def add_model(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--model", required=True, metavar="REF", help="a folder, models:/NAME@champion or chestlab:murmur"
    )
    add_trust(parser)


def add_trust(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--trust", action="store_true", help="allow the model to use code from outside chestlab"
    )


def add_overrides(parser: argparse.ArgumentParser, example: str) -> None:
    parser.add_argument("overrides", nargs="*", metavar="KEY=VALUE", help=example)
    add_overwrite(parser)


def add_overwrite(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--overwrite", action="store_true", help="replace files that chestlab did not write")


def add_covariates(parser: argparse.ArgumentParser, use: str) -> None:
    parser.add_argument(
        "--covariate", action="append", default=[], metavar="NAME=VALUE", help=f"{use}; repeatable"
    )


def announce() -> None:
    """Said before a command's imports, which take seconds."""
    print("Checking the settings and the data.", flush=True)


def covariates_of(args: argparse.Namespace) -> dict[str, str]:
    if malformed := [given for given in args.covariate if "=" not in given]:
        raise InputError(f"--covariate {malformed[0]} has no value. Write NAME=VALUE, such as age=54.")
    return dict(given.split("=", 1) for given in args.covariate)
