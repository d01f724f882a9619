"""`chestlab explain`."""

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from chestlab.cli.arguments import add_covariates, add_model, add_overwrite, covariates_of
from chestlab.errors import InputError

if TYPE_CHECKING:
    from chestlab.explaining import Explanation
    from chestlab.outputs import Outputs


def add_arguments(parser: argparse.ArgumentParser) -> None:
    from chestlab.explaining.halving import HALVINGS

    add_model(parser)
    parser.add_argument("paths", nargs="+", type=Path, metavar="FILE", help="audio files, or folders of them")
    parser.add_argument(
        "--out", required=True, type=Path, metavar="DIR", help="gets NAME.png and NAME.csv for each recording"
    )
    add_covariates(parser, "such as age=54, for a model that takes it")
    parser.add_argument(
        "--halvings",
        type=int,
        default=HALVINGS,
        metavar="N",
        help="more give finer detail and take longer; default %(default)s",
    )
    add_overwrite(parser)


def run(args: argparse.Namespace) -> int:
    if args.halvings < 0:
        raise InputError(f"--halvings is {args.halvings}; give 0 or more.")
    if args.out.exists() and not args.out.is_dir():
        raise InputError(f"--out names {args.out}, which is a file. Name a folder.")

    from chestlab.datasets.layout import files_in
    from chestlab.experiment.segmenting import output_names, read_for
    from chestlab.explaining.explain import explain
    from chestlab.outputs import Outputs
    from chestlab.tracking.references import load_model

    covariates, screener = covariates_of(args), load_model(args.model, trust=args.trust)
    screener.predict_case([], covariates)  # which refuses a wrong name once, and not for each file
    files, done = list({file.resolve(): file for file in files_in(args.paths)}.values()), 0
    for file, name in zip(files, output_names(files), strict=True):
        try:
            audio = read_for(screener.extractor.segmenter, file)
            explanation = explain(screener, audio, covariates, halvings=args.halvings)
            _write(explanation, file.name, args.out / name, Outputs(args.overwrite))
        except InputError as error:
            print(
                f"failed: {error}" if str(file) in str(error) else f"failed: {file}: {error}", file=sys.stderr
            )
            continue
        done += 1
        print(f"{file}: {explanation}" + f"; written as {name}" * (name != file.stem), flush=True)
        for warning in explanation.prediction.warnings:
            print(f"warning: {file}: {warning}", file=sys.stderr)
    print(f"{done} of {len(files)} file(s) explained in {args.out}. {screener.card.notice}")
    return int(done < len(files))


def _write(explanation: "Explanation", title: str, stem: Path, outputs: "Outputs") -> None:
    from chestlab.files import write_text
    from chestlab.tables import to_csv

    with outputs.replacing(Path(f"{stem}.csv")) as draft:
        write_text(draft, to_csv(explanation.table().round(6)))
    with outputs.replacing(Path(f"{stem}.png")) as draft:
        explanation.plot(title).savefig(draft, format="png")
