"""`chestlab export`."""

import argparse
from itertools import chain
from pathlib import Path

from chestlab.cli.arguments import add_model, add_overwrite
from chestlab.errors import InputError
from chestlab.outputs import Outputs


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_model(parser)
    parser.add_argument(
        "--out", required=True, type=Path, metavar="FILE.onnx", help="where to write the graph"
    )
    parser.add_argument(
        "paths",
        nargs="*",
        type=Path,
        metavar="FILE",
        help="recordings, or folders of them, on which to check the graph as well as on simulated ones",
    )
    add_overwrite(parser)


def run(args: argparse.Namespace) -> int:
    if args.out.suffix.lower() != ".onnx" or args.out.is_dir():
        raise InputError(
            f"--out is {args.out}. Name a file that ends in .onnx, the one format that is written."
        )

    from chestlab.datasets.layout import files_in
    from chestlab.export.checking import compare, recorded_sounds, simulated_sounds
    from chestlab.export.screener import onnx_model
    from chestlab.tracking.references import load_model

    screener = load_model(args.model, trust=args.trust)
    model = onnx_model(screener)
    content = model.SerializeToString()
    agreement = compare(screener, content, chain(simulated_sounds(), recorded_sounds(files_in(args.paths))))
    with Outputs(args.overwrite).replacing(args.out) as draft:
        draft.write_bytes(content)
    rate = next(entry.value for entry in model.metadata_props if entry.key == "sample_rate")
    print(
        f"Wrote {args.out} ({len(content) / 1e6:.1f} MB). It takes a mono waveform at {rate} Hz, and scores "
        f"{', '.join(screener.task.names)}.\nOn {agreement.scored} recordings it is within "
        f"{agreement.difference:.0e} of `chestlab predict`.\n{screener.card.notice}"
    )
    return 0
