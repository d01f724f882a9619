"""Trains chestlab:murmur, or its gate: ``python -m chestlab.experiment.rebuild_murmur [--gate]``."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from chestlab import shipped
from chestlab.datasets import Cinc2016, Circor, Combined, CoughEvents, HlsCmds
from chestlab.errors import InputError, require_whole
from chestlab.experiment.murmur_screener import build_screener
from chestlab.experiment.rebuild_heartbeat import rebuild_heartbeat
from chestlab.neural.ensemble import SHIPPED
from chestlab.parallel import on_cores, one_thread
from chestlab.screener.storage import save_screener

EPOCHS, GATE_EPOCHS = 30, 20


def hearts() -> Combined:
    cinc = Cinc2016(name="cinc2016_murmur", labels="murmur", positive="present", negative="absent")
    return Combined(name="circor+cinc2016", parts=[Circor(), cinc], positive="present", negative="absent")


def rebuild_gate(target: Path, epochs: int) -> None:
    """Of patients, it hears only those whom the screener hears, so that the screener's `seen` covers both."""
    patients = [
        recording
        for recording in hearts().read().recordings
        if recording.label != "unknown" and recording.annotations
    ]
    manikin = HlsCmds(part="mix_heart").read().recordings
    others = [*CoughEvents().read().recordings, *HlsCmds(part="lung").read().recordings]
    rebuild_heartbeat([*patients, *manikin], others, target, epochs=epochs)


def rebuild_screener(target: Path, epochs: int) -> None:
    # Only CirCor's labels say what a listener heard. CinC's are inferred, and many of its murmurs are silent.
    screener, figures = build_screener(hearts(), reference="circor", epochs=epochs)
    target.mkdir(parents=True, exist_ok=True)
    save_screener(screener, target)
    print(figures.to_string(float_format="{:.3f}".format))


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m chestlab.experiment.rebuild_murmur", description=__doc__)
    parser.add_argument(
        "--gate", action="store_true", help="train the weights of segmenter=heartbeat instead"
    )
    parser.add_argument("--out", type=Path, metavar="PATH", help="by default, what ships")
    parser.add_argument("--epochs", type=int, metavar="N", help="of 100 batches each")
    parser.add_argument("--jobs", type=int, default=-1, metavar="N", help="processes; by default, every core")
    args = parser.parse_args(argv)
    rebuild, target, epochs = (
        (rebuild_gate, SHIPPED / "heartbeat.safetensors", GATE_EPOCHS)
        if args.gate
        else (rebuild_screener, shipped.FOLDER / "murmur", EPOCHS)
    )
    target, epochs = args.out or target, epochs if args.epochs is None else args.epochs
    try:
        require_whole("rebuild", 1, epochs=epochs)
        with on_cores(args.jobs or -1), one_thread():
            rebuild(target, epochs)
    except InputError as error:
        parser.error(str(error))
    print(f"Wrote {target}.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
