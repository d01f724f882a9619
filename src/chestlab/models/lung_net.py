"""Crackles and wheezes from the frame classifier, trained from scratch on the clips that it is given."""

from collections import Counter
from collections.abc import Sequence
from functools import partial
from typing import Self

import numpy as np

from chestlab.audio import Event
from chestlab.errors import require_between, require_positive, require_whole
from chestlab.models.margins import MarginClassifier, as_margins
from chestlab.neural.frames import FRAMES_PER_SECOND, UNLABELLED, frame_logits, frame_states
from chestlab.neural.lung_frames import GAP, attended

_STEM = (8, 16, 24)
_DILATIONS = (1, 2, 4, 8)
_ILL_SHARE = 0.45  # of the clips drawn
_MOST_STATES = 16


class LungNet(MarginClassifier):
    """Gives each frame evidence for each class, and averages it over the frames to which that class attends.

    It takes ``representation=lung_mel``, of breaths or of whole recordings. Annotations, under any labels,
    teach it what each frame holds; without them it learns from the clips' classes alone.

    Parameters
    ----------
    epochs, steps, batch_seconds
        An epoch is ``steps`` batches of this much sound, however many clips there are. Of a clip longer than
        half a batch, each step takes a random part.
    annotation_weight
        Of the loss on annotated frames, against the loss on clips.
    interference
        The share of training clips that get each of heart sounds and hiss. Fewer get a voice or a hum.
    simulated
        The share of healthy training clips that get simulated crackles or a wheeze, and then count as any
        class but the first. Keep it at 0 unless the first class means that there is neither.

    Examples
    --------
    >>> from chestlab import Pipeline, models, representations
    >>> Pipeline(representation=representations.LungMel(), model=models.LungNet()).kind
    'sequence'
    """

    takes = ("sequence",)
    unscaled = True

    def __init__(
        self,
        *,
        channels: int = 64,
        dropout: float = 0.05,
        learning_rate: float = 6e-3,
        batch_seconds: float = 60.0,
        steps: int = 100,
        epochs: int = 26,
        annotation_weight: float = 2.5,
        interference: float = 0.1,
        simulated: float = 0.0,
        random_state: int | None = None,
    ) -> None:
        self.channels = channels
        self.dropout = dropout
        self.learning_rate = learning_rate
        self.batch_seconds = batch_seconds
        self.steps = steps
        self.epochs = epochs
        self.annotation_weight = annotation_weight
        self.interference = interference
        self.simulated = simulated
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
        from chestlab.neural.frame_network import FrameNetwork, fit_frames
        from chestlab.neural.lungs import Strips, lung_loss
        from chestlab.neural.training import seeded

        self._check_settings()
        y, annotations = self._learn_classes(y), annotations or [None] * len(X)
        if sample_weight is None:
            sample_weight = np.where(y > 0, _ILL_SHARE / (y > 0).sum(), (1 - _ILL_SHARE) / (y == 0).sum())
        names = _commonest_labels(annotations)
        examples = [
            Example(clip.T, _states(events, names, clip.shape[1]), weight)
            for clip, events, weight in zip(X, annotations, sample_weight, strict=True)
        ]
        strips = Strips(
            examples,
            y,
            length=round(self.batch_seconds * FRAMES_PER_SECOND),
            steps=self.steps,
            interference=self.interference,
            simulated=self.simulated,
            seed=self.random_state,
        )
        classes = len(self.classes_)
        with seeded(self.random_state):
            network = FrameNetwork(
                bands=len(X[0]),
                outputs=2 * classes + len(names) + 1,
                channels=self.channels,
                dilations=_DILATIONS,
                stem=_STEM,
                dropout=self.dropout,
            )
            loss = partial(lung_loss, classes=classes, annotation_weight=self.annotation_weight)
            self.history_ = fit_frames(
                network, loss, strips, epochs=self.epochs, learning_rate=self.learning_rate
            )
        self.weights_ = network.export()
        return self

    def decision_function(self, X: Sequence[np.ndarray]) -> np.ndarray:
        return as_margins(np.array([self.frame_margins(clip).sum(axis=0) for clip in X]))

    def frame_margins(self, clip: np.ndarray) -> np.ndarray:
        """Each frame's share of the clip's margins: they add up to `decision_function`."""
        logits = frame_logits(self.weights_, np.pad(clip.T, [(GAP, GAP), (0, 0)]))[GAP:-GAP]
        shares = attended(logits[:, : 2 * len(self.classes_)])
        return shares if len(self.classes_) > 2 else shares[:, 1:] - shares[:, :1]

    def _check_settings(self) -> None:
        require_whole("model", 1, channels=self.channels, steps=self.steps, epochs=self.epochs)
        require_positive("model", learning_rate=self.learning_rate)
        require_between("model", 2, 600, batch_seconds=self.batch_seconds)
        require_between("model", 0, 0.9, dropout=self.dropout, simulated=self.simulated)
        require_between("model", 0, 100, annotation_weight=self.annotation_weight)
        require_between("model", 0, 1, interference=self.interference)


def _commonest_labels(annotations: Sequence[Sequence[Event] | None]) -> list[str]:
    counts = Counter(event.label for events in annotations for event in events or ())
    return sorted(label for label, _ in counts.most_common(_MOST_STATES))


def _states(events: Sequence[Event] | None, names: list[str], count: int) -> np.ndarray:
    """In an annotated clip, the time between events is a state too: the last."""
    states = frame_states(events or (), names, count)
    return states if events is None else np.where(states == UNLABELLED, len(names), states)
