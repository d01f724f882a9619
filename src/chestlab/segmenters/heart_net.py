"""S1 and S2 from a small learned frame classifier."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from chestlab.audio import Audio, Event
from chestlab.dsp.durations import at_own_pace
from chestlab.dsp.runs import lasting, runs
from chestlab.dsp.viterbi import best_states
from chestlab.neural.frames import CYCLE, FRAMES_PER_SECOND, centred, event_of, heart_mel
from chestlab.segmenters.heart import HeartSegmenter
from chestlab.segmenters.learned import LearnedSegmenter

_S1, _SYSTOLE, _S2, _DIASTOLE, _NO_HEART = range(5)
_SHORTEST_FRAMES = (2, 2, 2, 3, 25)
_SPREADS = (0.15, 0.1, 0.15, 0.2)
_LOSING_THE_HEART = -10.0
_STILL_BELS = 1e-3
_MOVES = {
    **dict.fromkeys(pairwise([_S1, _SYSTOLE, _S2, _DIASTOLE, _S1]), 0.0),
    **{(state, _NO_HEART): _LOSING_THE_HEART for state in (_SYSTOLE, _DIASTOLE)},
    **{(_NO_HEART, state): _LOSING_THE_HEART for state in (_SYSTOLE, _DIASTOLE)},
}


@dataclass(frozen=True, kw_only=True)
class HeartNet(HeartSegmenter, LearnedSegmenter):
    """S1 and S2, which alternate for as long as a heart is heard.

    The weights ship with chestlab; docs/methods/nets.md has the method.
    """

    net = "heart_net"

    def __post_init__(self) -> None:
        HeartSegmenter.__post_init__(self)
        LearnedSegmenter.__post_init__(self)

    def sounds(self, audio: Audio) -> list[Event]:
        frames = heart_mel(audio)
        scores = self.ensemble.log_probabilities(centred(frames), self.member)
        if self.weights_version > 1:
            # The network has not learnt digital silence, and would carry a rhythm on through it.
            still = np.abs(np.diff(frames, axis=0)).max(axis=1) < _STILL_BELS
            for first, stop in lasting(runs(still), FRAMES_PER_SECOND):
                scores[first : stop + 1] = np.where(np.arange(5) == _NO_HEART, 0, _LOSING_THE_HEART)
        states = best_states(scores, _MOVES, shortest=_SHORTEST_FRAMES)
        if self.weights_version > 1:
            for first, stop in runs(states != _NO_HEART):
                states[first:stop] = at_own_pace(
                    scores[first:stop, :_NO_HEART],
                    states[first:stop],
                    spreads=_SPREADS,
                    shortest=_SHORTEST_FRAMES[:_NO_HEART],
                )
        edges = [0, *np.flatnonzero(np.diff(states)) + 1, len(states)]
        return [
            event_of(first, stop, CYCLE[states[first]], audio.duration)
            for first, stop in pairwise(edges)
            if states[first] in (_S1, _S2) and stop - first >= _SHORTEST_FRAMES[states[first]]
        ]
