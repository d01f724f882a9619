"""Murmurs in systole or in diastole, from frame classifiers trained to outlast a change of device."""

import copy
from collections.abc import Sequence
from typing import Self

import numpy as np
from scipy.special import log_softmax, softmax

from chestlab.audio import Event
from chestlab.errors import InputError, require_between, require_positive, require_whole
from chestlab.models.frame_rate import check_frame_rate
from chestlab.models.margins import MarginClassifier, as_margins
from chestlab.neural.frames import CYCLE, Weights, centred, frame_logits, frame_states
from chestlab.neural.members import flattened, member_seeds, members_of
from chestlab.neural.unclear import (
    Unclear,
    fit_unclear,
    mean_unclear,
    noise_shares,
    place_of_unclear,
    with_unclear,
)

PHASES = [CYCLE.index("systole"), CYCLE.index("diastole")]
TRUST = len(CYCLE)  # the outputs are the states, the trust in the frame, and then the murmur's logits


class CycleNet(MarginClassifier):
    """Averages the evidence for a murmur over systole and over diastole, and goes by the stronger.

    It takes ``representation=heart_mel``. Annotations teach it the cycle; without them it learns where to
    listen from the labels alone, which needs more recordings or a model to start from.

    Parameters
    ----------
    members
        Networks from different seeds in each of ``calibration.folds``. The margins of all are averaged.
    devices
        The share of crops, of every class, that pass through a simulated stethoscope and room.
    simulated_murmurs
        The share of the first class's crops that are given a murmur, where their cycle is annotated, and
        that then count as the second class.
    unclear
        The name of a class, among three or more, that means too noisy to tell. The networks learn the
        others, and this one goes by how far the noise of diastole stands over the heart sounds.
    start_from
        ``chestlab:murmur``, or the folder of another cycle_net model, whose weights are trained further
        at a tenth of the learning rate. Its ``channels`` are kept.
    epochs, steps, batch_size
        An epoch is ``steps`` batches of four-second crops, however many recordings there are.
    """

    takes = ("sequence",)
    unscaled = True  # so that its weights hold on another dataset
    unclear: str | None = None
    unclear_: Unclear | None = None

    def __init__(
        self,
        *,
        members: int = 1,
        channels: int = 32,
        devices: float = 0.5,
        simulated_murmurs: float = 0.0,
        unclear: str | None = None,
        start_from: str | None = None,
        learning_rate: float = 5e-3,
        batch_size: int = 16,
        steps: int = 100,
        epochs: int = 12,
        random_state: int | None = None,
    ) -> None:
        self.members = members
        self.channels = channels
        self.devices = devices
        self.simulated_murmurs = simulated_murmurs
        self.unclear = unclear
        self.start_from = start_from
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
        annotations: Sequence[Sequence[Event] | None] | None = None,
        start: "CycleNet | None" = None,
        class_names: Sequence[str] | None = None,
    ) -> Self:
        """A `Pipeline` gives ``start``, the model that ``start_from`` names, and the ``class_names``."""
        # Imported here, so that a saved model scores recordings without torch.
        from chestlab.neural.crops import Example
        from chestlab.neural.cycle_training import Lessons, cycle_crops, fit_cycle_network

        self._check_settings(start)
        y, annotations = self._learn_classes(y), annotations or [None] * len(X)
        check_frame_rate("cycle_net", X, annotations)
        names = [class_names[label] if class_names else label for label in self.classes_]
        place = place_of_unclear(self.unclear, names)
        weights = 1.0 + (y > 0) if sample_weight is None else sample_weight  # the healthy are the commonest
        examples = [
            Example(np.ascontiguousarray(clip.T), frame_states(events or (), CYCLE, clip.shape[1]), weight)
            for clip, events, weight, label in zip(X, annotations, weights, y, strict=True)
            if label != place
        ]
        taught, labels = np.unique(y[y != place], return_inverse=True)
        members = []
        for number, seed in enumerate(member_seeds(self.random_state, self.members)):
            crops = cycle_crops(examples, size=self.batch_size, steps=self.steps, seed=seed)
            member, self.history_ = fit_cycle_network(
                Lessons(crops, labels, devices=self.devices, simulated_murmurs=self.simulated_murmurs),
                margins=len(taught) if len(taught) > 2 else 1,
                channels=self.channels,
                start=start.members_[number % len(start.members_)] if start else None,
                epochs=self.epochs,
                learning_rate=self.learning_rate,
                seed=seed,
            )
            members.append(member)
        self.weights_, self.unclear_ = flattened(members), None
        if place is not None:
            rows = np.flatnonzero(np.isin(y, [0, place])).tolist()
            noise = np.array([_noise(X[row], self._logits(X[row])).sum() for row in rows])
            self.unclear_ = fit_unclear(noise, y[rows] == place, place=place, bands=len(X[0]))
        return self

    def joined(self, models: Sequence[Self]) -> Self:
        """The networks of all these models in one. So a pipeline keeps its inner folds', with no refit."""
        together = copy.copy(self)
        together.weights_ = flattened([member for model in models for member in model.members_])
        together.unclear_ = mean_unclear([model.unclear_ for model in models if model.unclear_])
        return together

    @property
    def members_(self) -> list[Weights]:
        return members_of(self.weights_)

    def decision_function(self, X: Sequence[np.ndarray]) -> np.ndarray:
        margins = [self.frame_margins(clip).sum(axis=0) for clip in X]
        return as_margins(np.reshape(margins, (len(X), self._margin_count)))

    def frame_margins(self, clip: np.ndarray) -> np.ndarray:
        """Each frame's share of the clip's margins."""
        by_member = self._logits(clip)
        shares = np.mean([_shares(logits) for logits in by_member], axis=0)
        return with_unclear(shares, _noise(clip, by_member), self.unclear_) if self.unclear_ else shares

    def _logits(self, clip: np.ndarray) -> list[np.ndarray]:
        frames = centred(clip.T)
        return [frame_logits(member, frames) for member in self.members_]

    def _check_settings(self, start: "CycleNet | None") -> None:
        counts = ("members", "channels", "batch_size", "steps", "epochs")
        require_whole("model", 1, **{name: getattr(self, name) for name in counts})
        require_positive("model", learning_rate=self.learning_rate)
        require_between("model", 0, 1, devices=self.devices, simulated_murmurs=self.simulated_murmurs)
        if self.start_from is not None and start is None:
            raise InputError(
                "model.start_from works only where cycle_net is a pipeline's own model. Set it to null, or "
                "pass fit() the fitted model as start=."
            )


def _noise(clip: np.ndarray, by_member: Sequence[np.ndarray]) -> np.ndarray:
    return noise_shares(clip.T, np.mean(by_member, axis=0)[:, :TRUST])


def _shares(logits: np.ndarray) -> np.ndarray:
    """``(frames, margins)``: the murmur logits, weighted to the trusted frames of the stronger phase."""
    states, trust, murmur = np.split(logits.astype(np.float64), [TRUST, TRUST + 1], axis=1)
    attention = softmax(log_softmax(states, axis=1)[:, PHASES] + trust, axis=0)
    return attention[:, (attention.T @ murmur).argmax(axis=0)] * murmur
