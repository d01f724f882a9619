"""Evidence over time from a model that pools over frames, which needs no edit of the sound."""

from typing import Protocol, runtime_checkable

import numpy as np

from chestlab.errors import InputError
from chestlab.explaining.segments import Segment
from chestlab.explaining.stretches import Stretch
from chestlab.explaining.weighing import Scales
from chestlab.screener.classifier import select
from chestlab.screener.head import Head


@runtime_checkable
class Locating(Protocol):
    """A model of sequences or images that knows where in a clip its margins come from."""

    def frame_margins(self, clip: np.ndarray) -> np.ndarray:
        """Each frame's share of ``decision_function([clip])[0]``, to which they add up.

        The shape is ``(frames, classes)``, or ``(frames, 1)`` for two classes. The rows cover the clip's
        time evenly, and may be fewer than its frames.
        """
        ...


def by_frames(scales: Scales, segment: Segment) -> list[Stretch]:
    """What belongs to no frame, as calibration's intercept and an image's padding, is spread evenly."""
    heard = segment.heard / segment.clip.rate
    stretches, column = [], 0
    for head in scales.screener.heads:
        margins, reach = _frame_margins(head, segment.features)
        margins = margins[: max(1, round(len(margins) / max(1.0, reach)))]
        evidence = np.zeros((len(margins), len(scales.names)))
        evidence[:, column : column + margins.shape[1]] = head.calibration.slopes[0] * margins
        column += margins.shape[1]
        stretches.append(Stretch(segment.start, segment.start + heard, segment.weight * evidence))
    rest = segment.weight * segment.evidence - sum(stretch.evidence.sum(axis=0) for stretch in stretches)
    return [*stretches, Stretch(segment.start, segment.start + heard, rest[np.newaxis])]


def _frame_margins(head: Head, features: np.ndarray) -> tuple[np.ndarray, float]:
    """Against the first class; and the length of the model's input as a share of the clip's."""
    scaler, selector, model = head.classifier.scaler, head.classifier.selector, head.classifier.model
    inputs = select(selector, scaler.transform_all([features]))
    margins = np.asarray(model.frame_margins(inputs[0]), dtype=np.float64)
    whole = np.ravel(model.decision_function(inputs))
    if margins.shape[1:] != whole.shape or not np.allclose(margins.sum(axis=0), whole, 1e-3, 1e-3):
        raise InputError(
            f"{type(model).__name__}.frame_margins must give a row for each frame, and the rows must add up "
            "to what decision_function gives. Correct it, or remove it."
        )
    against_first = margins if margins.shape[1] == 1 else margins[:, 1:] - margins[:, :1]
    return against_first, inputs[0].shape[-1] / features.shape[-1]
