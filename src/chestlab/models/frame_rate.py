"""The check that a frame classifier was given frames at its own rate."""

import logging
from collections.abc import Sequence

import numpy as np

from chestlab.audio import Event
from chestlab.errors import InputError
from chestlab.neural.frames import CYCLE, FRAMES_PER_SECOND


def check_frame_rate(
    model: str, X: Sequence[np.ndarray], annotations: Sequence[Sequence[Event] | None]
) -> None:
    """A model is not told the rate of its frames, so this looks at how far the annotations reach in them."""
    reaches = [
        (max(ends) * FRAMES_PER_SECOND - 1) / sequence.shape[1]
        for sequence, events in zip(X, annotations, strict=True)
        if (ends := [event.end for event in events or () if event.label in CYCLE])
    ]
    needs = f"{model} takes {FRAMES_PER_SECOND} frames a second, as representation=heart_mel gives"
    if reaches and max(reaches) > 1.02:
        raise InputError(f"The annotations run past the last frame. {needs}.")
    if reaches and max(reaches) < 0.8:
        logging.getLogger(__name__).warning("No annotation comes near the last frame. Note that %s.", needs)
