"""`chestlab segment`."""

import argparse
import sys
from collections import Counter
from pathlib import Path

from chestlab.errors import DISCLAIMER, InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paths", nargs="+", type=Path, metavar="FILE", help="audio files, or folders of them")
    parser.add_argument("--segmenter", required=True, metavar="NAME", help="see `chestlab list segmenter`")
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="a setting of the segmenter; repeatable",
    )
    parser.add_argument("--out", required=True, type=Path, metavar="DIR", help="the folder to write to")
    parser.add_argument(
        "--format",
        action="append",
        choices=["audacity", "textgrid", "csv", "wav"],
        help="audacity by default; wav writes a file for each event; repeatable",
    )
    parser.add_argument("--plot", action="store_true", help="also draw each recording with its events")
    parser.add_argument(
        "--overwrite", action="store_true", help="replace files in --out that were made or edited by hand"
    )
    parser.add_argument("--jobs", type=int, default=1, metavar="N", help="processes; -1 is every core")


def run(args: argparse.Namespace) -> int:
    from chestlab.datasets.layout import files_in
    from chestlab.experiment.config import compose
    from chestlab.experiment.segmenting import Batch, segmenter_of
    from chestlab.outputs import Outputs, is_own
    from chestlab.parallel import on_cores

    if wrong := [setting for setting in args.set if "=" not in setting]:
        raise InputError(f"--set {wrong[0]} has no value. Write --set KEY=VALUE.")
    settings = [f"segmenter.{setting.removeprefix('segmenter.')}" for setting in args.set]
    segmenter = segmenter_of(compose([f"segmenter={args.segmenter}", *settings])["segmenter"])
    files, out = files_in(args.paths), args.out.resolve()
    clips = {file for file in files if file.resolve().parent == out and is_own(file)} - set(args.paths)
    if 0 < len(clips) < len(files):
        print(f"{len(clips)} clip(s) of an earlier run in {args.out} are not segmented.", file=sys.stderr)
        files = [file for file in files if file not in clips]
    batch = Batch(segmenter, args.out, args.format or ["audacity"], args.plot, Outputs(args.overwrite))

    done = failed = 0
    with on_cores(args.jobs, key="--jobs"):
        for result in batch.run(files):
            if result.error:
                print(f"failed: {result.error}", file=sys.stderr)
                failed += 1
                continue
            done += 1
            counts = sorted(Counter(event.label or "event" for event in result.events).items())
            parts = [", ".join(f"{count} {label}" for label, count in counts) or "no events"]
            parts += [f"{name} {value:.4g}" for name, value in result.measures.items()]
            parts += [f"written as {result.name}"] * (result.name != result.file.stem)
            print(f"{result.file}: {'; '.join(parts)}", flush=True)
            if result.warning:
                print(f"warning: {result.warning}", file=sys.stderr)
    print(f"{done} of {done + failed} file(s) segmented into {args.out}. {DISCLAIMER}")
    return int(failed > 0)
