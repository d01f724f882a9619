"""Coughs from a small learned frame classifier."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import ClassVar

import numpy as np

from chestlab.audio import Audio, Event
from chestlab.dsp.viterbi import best_states
from chestlab.errors import require_between
from chestlab.neural.frames import COUGH_SILENCE, cough_mel, event_of
from chestlab.segmenters.learned import LearnedSegmenter

_NONE, _ONSET, _FIRST_HALF, _SECOND_HALF = range(4)
_SHORTEST_FRAMES = (1, 2, 1, 3)
_SILENT_FRAMES = 25
_ANCHOR_SECONDS = 10.0
_MOVES = {
    (_NONE, _ONSET): 0.0,
    (_ONSET, _FIRST_HALF): 0.0,
    (_FIRST_HALF, _SECOND_HALF): 0.0,
    (_SECOND_HALF, _NONE): 0.0,
    (_SECOND_HALF, _ONSET): -2.0,  # the voiced end of a cough can look like the start of another
}


@dataclass(frozen=True, kw_only=True)
class CoughNet(LearnedSegmenter):
    """Each cough, also within a bout. The weights ship with chestlab; docs/methods/nets.md has the method.

    Parameters
    ----------
    threshold
        Keep a cough if the mean probability of its frames reaches this.
    anchor
        And only if it, or another within ten seconds, reaches this. Coughs come in bouts, and false finds
        mostly alone. Version 1 of the weights does without.
    pad_seconds
        Added on each side of the clip that is cut, but not to the reported times.
    """

    threshold: float = 0.75
    anchor: float = 0.85
    pad_seconds: float = 0.0

    net = "cough_net"
    former_settings: ClassVar[dict[str, int]] = LearnedSegmenter.former_settings | {"anchor": 0}

    def __post_init__(self) -> None:
        super().__post_init__()
        require_between("segmenter", 0, 1, threshold=self.threshold, anchor=self.anchor)
        require_between("segmenter", 0, pad_seconds=self.pad_seconds)

    def find(self, audio: Audio) -> list[Event]:
        scores = self._scores(cough_mel(audio))
        states = best_states(scores, _MOVES, shortest=_SHORTEST_FRAMES)
        changes = np.flatnonzero(np.diff(states)) + 1
        edges = [0, *changes[states[changes] <= _ONSET], len(states)]
        coughing = 1 - np.exp(scores[:, _NONE])
        found = {
            event_of(first, stop, "cough", audio.duration): probability
            for first, stop in pairwise(edges)
            if states[first] != _NONE
            and stop - first >= sum(_SHORTEST_FRAMES[_ONSET:])
            and (probability := coughing[first:stop].mean()) >= self.threshold
        }
        return list(found) if self.weights_version == 1 else anchored(found, self.anchor)

    def _scores(self, frames: np.ndarray) -> np.ndarray:
        """Version 2 hears a file as it heard its clips in training: with silence before and after."""
        margin = 0 if self.weights_version == 1 else _SILENT_FRAMES
        padded = np.pad(frames, [(margin, margin), (0, 0)], constant_values=COUGH_SILENCE)
        return self.ensemble.log_probabilities(padded, self.member)[margin : margin + len(frames)]


def anchored(probabilities: Mapping[Event, float], anchor: float) -> list[Event]:
    """The events that start near one whose probability reaches ``anchor``."""
    sure = np.array([event.start for event, probability in probabilities.items() if probability >= anchor])
    return [event for event in probabilities if np.any(np.abs(sure - event.start) <= _ANCHOR_SECONDS)]
