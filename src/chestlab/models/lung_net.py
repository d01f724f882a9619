"""Crackles and wheezes from the frame classifier, trained from scratch on the clips that it is given."""

from collections import Counter
from collections.abc import Sequence
from typing import Self

import numpy as np

from chestlab.audio import Event
from chestlab.errors import require_between, require_positive, require_whole
from chestlab.models.margins import MarginClassifier, as_margins
from chestlab.neural.frames import FRAMES_PER_SECOND, UNLABELLED, frame_logits, frame_states
from chestlab.neural.lung_frames import GAP, attended
from chestlab.neural.members import flattened, member_seeds, members_of

_ILL_SHARE = 0.45  # of the clips drawn
_MOST_STATES = 16


class LungNet(MarginClassifier):
    """Gives each frame evidence for each class, and averages it over the frames to which that class attends.

    It takes ``representation=lung_mel``, of breaths or of whole recordings. Annotations, under any labels,
    teach it what each frame holds; without them it learns from the clips' classes alone.

    Parameters
    ----------
    members
        Networks from different seeds, whose margins are averaged.
    epochs, steps, batch_seconds
        An epoch is ``steps`` batches of this much sound, however many clips there are. Of a clip longer than
        half a batch, each step takes a random part.
    annotation_weight
        Of the loss on annotated frames, against the loss on clips.
    interference
        The share of training clips that get each of heart sounds and hiss. Fewer get rubs, a voice or a hum.
    simulated
        The share of healthy training clips that get simulated crackles or a wheeze, and then count as any
        class but the first. Keep it at 0 unless the first class means that there is neither.
    lengthened
        The share of training clips that are joined to part of a healthy one, as a whole cycle holds more
        than its adventitious sound.
    deepened
        The share that are made lower and slower, as a larger chest would make them.

    Examples
    --------
    >>> from chestlab import Pipeline, models, representations
    >>> Pipeline(representation=representations.LungMel(), model=models.LungNet()).kind
    'sequence'
    """

    takes = ("sequence",)
    unscaled = True
    members, lengthened, deepened = 1, 0.0, 0.0  # of a stored model that names none

    def __init__(
        self,
        *,
        members: int = 1,
        channels: int = 64,
        dropout: float = 0.05,
        learning_rate: float = 6e-3,
        batch_seconds: float = 60.0,
        steps: int = 100,
        epochs: int = 26,
        annotation_weight: float = 2.5,
        interference: float = 0.1,
        simulated: float = 0.0,
        lengthened: float = 0.0,
        deepened: float = 0.0,
        random_state: int | None = None,
    ) -> None:
        self.members = members
        self.channels = channels
        self.dropout = dropout
        self.learning_rate = learning_rate
        self.batch_seconds = batch_seconds
        self.steps = steps
        self.epochs = epochs
        self.annotation_weight = annotation_weight
        self.interference = interference
        self.simulated = simulated
        self.lengthened = lengthened
        self.deepened = deepened
        self.random_state = random_state

    def fit(
        self,
        X: Sequence[np.ndarray],
        y: np.ndarray,
        sample_weight: np.ndarray | None = None,
        annotations: Sequence[Sequence[Event] | None] | None = None,
    ) -> Self:
        """Without ``sample_weight``, the healthy and the ill are drawn about equally often."""
        # Imported here, so that a saved model scores recordings without torch.
        from chestlab.neural.crops import Example
        from chestlab.neural.lungs import Shares, Strips, fit_lung_network

        self._check_settings()
        y, annotations = self._learn_classes(y), annotations or [None] * len(X)
        if sample_weight is None:
            sample_weight = np.where(y > 0, _ILL_SHARE / (y > 0).sum(), (1 - _ILL_SHARE) / (y == 0).sum())
        names = _commonest_labels(annotations)
        examples = [
            Example(clip.T, _states(events, names, clip.shape[1]), weight)
            for clip, events, weight in zip(X, annotations, sample_weight, strict=True)
        ]
        shares = Shares(self.interference, self.simulated, self.lengthened, self.deepened)
        length, members = round(self.batch_seconds * FRAMES_PER_SECOND), []
        for seed in member_seeds(self.random_state, self.members):
            member, self.history_ = fit_lung_network(
                Strips(examples, y, shares, length=length, steps=self.steps, seed=seed),
                states=len(names) + 1,
                channels=self.channels,
                dropout=self.dropout,
                annotation_weight=self.annotation_weight,
                epochs=self.epochs,
                learning_rate=self.learning_rate,
                seed=seed,
            )
            members.append(member)
        self.weights_ = flattened(members)
        return self

    def decision_function(self, X: Sequence[np.ndarray]) -> np.ndarray:
        return as_margins(np.array([self.frame_margins(clip).sum(axis=0) for clip in X]))

    def frame_margins(self, clip: np.ndarray) -> np.ndarray:
        """Each frame's share of the clip's margins: they add up to `decision_function`."""
        padded, outputs = np.pad(clip.T, [(GAP, GAP), (0, 0)]), 2 * len(self.classes_)
        by_member = [frame_logits(own, padded)[GAP:-GAP, :outputs] for own in members_of(self.weights_)]
        shares = np.mean([attended(logits) for logits in by_member], axis=0)
        return shares if len(self.classes_) > 2 else shares[:, 1:] - shares[:, :1]

    def _check_settings(self) -> None:
        require_whole(
            "model", 1, members=self.members, channels=self.channels, steps=self.steps, epochs=self.epochs
        )
        require_positive("model", learning_rate=self.learning_rate)
        require_between("model", 2, 600, batch_seconds=self.batch_seconds)
        require_between("model", 0, 0.9, dropout=self.dropout, simulated=self.simulated)
        require_between("model", 0, 100, annotation_weight=self.annotation_weight)
        require_between(
            "model", 0, 1, interference=self.interference, lengthened=self.lengthened, deepened=self.deepened
        )


def _commonest_labels(annotations: Sequence[Sequence[Event] | None]) -> list[str]:
    counts = Counter(event.label for events in annotations for event in events or ())
    return sorted(label for label, _ in counts.most_common(_MOST_STATES))


def _states(events: Sequence[Event] | None, names: list[str], count: int) -> np.ndarray:
    """In an annotated clip, the time between events is a state too: the last."""
    states = frame_states(events or (), names, count)
    return states if events is None else np.where(states == UNLABELLED, len(names), states)
