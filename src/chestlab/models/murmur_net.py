"""Murmurs from the frame classifier, trained from scratch on the recordings that it is given."""

from collections.abc import Sequence
from typing import Self

import numpy as np
from scipy.special import expit, log_softmax, softmax
from sklearn.base import BaseEstimator, ClassifierMixin

from chestlab.audio import Event
from chestlab.errors import require_between, require_positive, require_whole
from chestlab.models.frame_rate import check_frame_rate
from chestlab.models.margins import MarginClassifier, as_margins
from chestlab.neural.frames import CYCLE, centred, frame_logits, frame_states

_DILATIONS = (1, 2, 4, 8, 16, 1)
_CROP_FRAMES = 200


class MurmurNet(ClassifierMixin, BaseEstimator, MarginClassifier):
    """Finds the systoles of a recording, and averages over them the evidence for a murmur.

    It takes ``representation=heart_mel``. Annotations teach it where systole is; without them it learns
    where to listen from the labels alone, which needs more recordings.

    Parameters
    ----------
    epochs, steps, batch_size
        An epoch is ``steps`` batches of four-second crops, however many recordings there are.
    """

    takes = ("sequence",)

    def __init__(
        self,
        *,
        channels: int = 48,
        dropout: float = 0.1,
        learning_rate: float = 5e-3,
        batch_size: int = 24,
        steps: int = 100,
        epochs: int = 20,
        random_state: int | None = None,
    ) -> None:
        self.channels = channels
        self.dropout = dropout
        self.learning_rate = learning_rate
        self.batch_size = batch_size
        self.steps = steps
        self.epochs = epochs
        self.random_state = random_state

    def fit(
        self,
        X: Sequence[np.ndarray],
        y: np.ndarray,
        sample_weight: np.ndarray | None = None,
        validation: tuple[Sequence[np.ndarray], np.ndarray] | None = None,
        annotations: Sequence[Sequence[Event] | None] | None = None,
    ) -> Self:
        """``validation`` is only watched: the schedule has a fixed length, and its last weights are kept."""
        # Imported here, so that a saved model scores recordings without torch.
        from sklearn.metrics import log_loss

        from chestlab.neural.crops import Crops, Example, Variation
        from chestlab.neural.frame_network import FrameNetwork
        from chestlab.neural.murmur import fit_murmur
        from chestlab.neural.training import seeded

        self._check_settings()
        y, annotations = self._learn_classes(y), annotations or [None] * len(X)
        check_frame_rate("murmur_net", X, annotations)
        weights = 1.0 + (y > 0) if sample_weight is None else sample_weight  # the healthy are the commonest
        examples = [
            Example(centred(sequence.T), frame_states(events or (), CYCLE, sequence.shape[1]), weight)
            for sequence, events, weight in zip(X, annotations, weights, strict=True)
        ]
        crops = Crops(
            examples,
            Variation(colour=0.0, centre=True),
            length=_CROP_FRAMES,
            size=self.batch_size,
            steps=self.steps,
            seed=self.random_state,
            anywhere=0.3,  # unannotated time is often noisy, and it must learn to pass over that
        )
        with seeded(self.random_state):
            network = FrameNetwork(
                bands=len(X[0]),
                outputs=len(CYCLE) + 1 + self._margin_count,
                channels=self.channels,
                dilations=_DILATIONS,
                dropout=self.dropout,
            )
            self.history_ = fit_murmur(
                network, crops, y, epochs=self.epochs, learning_rate=self.learning_rate
            )
        self.weights_ = network.export()
        if validation is not None:
            margins, labels = self.decision_function(validation[0]), validation[1]
            loss = log_loss(
                labels, softmax(margins, 1) if margins.ndim > 1 else expit(margins), labels=self.classes_
            )
            self.history_["final_validation_loss"] = [float(loss)]
        return self

    def decision_function(self, X: Sequence[np.ndarray]) -> np.ndarray:
        """Each recording's murmur logits, averaged over the frames that are systole and are trusted."""
        margins = [self.frame_margins(sequence).sum(axis=0) for sequence in X]
        return as_margins(np.reshape(margins, (len(X), self._margin_count)))

    def frame_margins(self, clip: np.ndarray) -> np.ndarray:
        """Each frame's share of the clip's margins."""
        logits = frame_logits(self.weights_, centred(clip.T))
        states, trust, murmur = np.split(logits, [len(CYCLE), len(CYCLE) + 1], axis=1)
        attention = softmax(log_softmax(states, axis=1)[:, CYCLE.index("systole")] + trust[:, 0])
        return attention[:, None].astype(np.float64) * murmur

    def _check_settings(self) -> None:
        counts = {name: getattr(self, name) for name in ("channels", "batch_size", "steps", "epochs")}
        require_whole("model", 1, **counts)
        require_positive("model", learning_rate=self.learning_rate)
        require_between("model", 0, 0.9, dropout=self.dropout)
