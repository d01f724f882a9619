"""The small convolutional network of Aquino García (2023) and Andrade and Salamea (2021)."""

from collections.abc import Sequence
from functools import partial
from typing import Self

import numpy as np
import torch
from sklearn.base import BaseEstimator, ClassifierMixin
from torch import nn

from chestlab.errors import InputError, require_choice, require_positive, require_whole
from chestlab.models.margins import MarginClassifier, as_margins
from chestlab.models.weighted_batches import weighted_batches
from chestlab.neural.convolutional import convolutional_network, weighted_loss
from chestlab.neural.training import (
    Batches,
    fit_network,
    has_bfloat16,
    load_weights,
    seeded,
    weights_of,
)

# With the learning rate that suits each.
OPTIMIZERS = {
    "adam": (torch.optim.Adam, 3e-3),
    "rmsprop": (torch.optim.RMSprop, 1e-3),
    "adadelta": (torch.optim.Adadelta, 1.0),
}


class Cnn(ClassifierMixin, BaseEstimator, MarginClassifier):
    """Blocks of 2 x 2 convolution, ReLU, max-pooling and dropout, then a global average and a dense layer.

    Parameters
    ----------
    channels
        The width of each block.
    dimensions
        2 convolves over rows and time. 1 convolves over time alone, with each row as a channel.
    dense
        The width of a fully connected layer over the whole of the last block, in place of the average.
    dropout
        One rate, or one for each block.
    learning_rate
        By default, one that suits the optimizer.
    patience
        Epochs without a better validation loss before training stops. The best epoch's weights are kept.
    bfloat16
        Train in mixed precision; ``auto`` does so where the processor or GPU has it. Scoring is float32.
    """

    takes = ("image",)
    streams = True  # it reads only len(X), X.shape and X[rows], so the images may stay on disk

    # For models that were stored without them.
    dimensions: int = 2
    dense: int | None = None
    size_: tuple[int, ...] = (1, 1)

    def __init__(
        self,
        *,
        channels: Sequence[int] = (16, 32, 64, 128),
        dimensions: int = 2,
        dense: int | None = None,
        dropout: float | Sequence[float] = 0.2,
        optimizer: str = "adam",
        learning_rate: float | None = None,
        batch_size: int = 128,
        epochs: int = 300,
        patience: int = 15,
        bfloat16: bool | str = "auto",
        random_state: int | None = None,
    ) -> None:
        self.channels = channels
        self.dimensions = dimensions
        self.dense = dense
        self.dropout = dropout
        self.optimizer = optimizer
        self.learning_rate = learning_rate
        self.batch_size = batch_size
        self.epochs = epochs
        self.patience = patience
        self.bfloat16 = bfloat16
        self.random_state = random_state

    def fit(
        self,
        X: np.ndarray,
        y: np.ndarray,
        sample_weight: np.ndarray | None = None,
        validation: tuple[np.ndarray, np.ndarray] | None = None,
    ) -> Self:
        require_choice("model.optimizer", self.optimizer, OPTIMIZERS)
        require_positive("model", batch_size=self.batch_size, epochs=self.epochs, patience=self.patience)
        optimizer, usual_rate = OPTIMIZERS[self.optimizer]
        y, self.n_channels_, self.size_ = self._learn_classes(y), X.shape[1], tuple(X.shape[2:])
        training, held_out = weighted_batches(X, y, sample_weight, validation, self.classes_, self.batch_size)
        with seeded(self.random_state):
            network = self.make_network()
            self.history_ = fit_network(
                network,
                partial(
                    weighted_loss, bfloat16=has_bfloat16() if self.bfloat16 == "auto" else bool(self.bfloat16)
                ),
                training,
                optimizer=partial(optimizer, lr=self.learning_rate or usual_rate),
                epochs=self.epochs,
                validation=held_out,
                patience=self.patience,
            )
        self.weights_ = weights_of(network)
        return self

    def decision_function(self, X: np.ndarray) -> np.ndarray:
        network = load_weights(self.make_network(), self.weights_)
        with torch.inference_mode():
            batches = Batches(np.asarray(X) if isinstance(X, list) else X, size=self.batch_size)
            return as_margins(torch.cat([network(images.float()) for (images,) in batches]).numpy())

    def make_network(self) -> nn.Module:
        rates = np.atleast_1d(self.dropout)
        if len(rates) not in (1, len(self.channels)) or not ((rates >= 0) & (rates < 1)).all():
            raise InputError(
                f"model.dropout must be one rate, or {len(self.channels)}, each from 0 to under 1."
            )
        require_choice("model.dimensions", str(self.dimensions), ("1", "2"))
        if self.dense is not None:
            require_whole("model", 1, dense=self.dense)
        return convolutional_network(
            (self.n_channels_, *self.size_),
            channels=self.channels,
            dropouts=np.resize(rates, len(self.channels)).tolist(),
            dimensions=self.dimensions,
            dense=self.dense,
            outputs=self._margin_count,
        )


class FixedEpochCnn(Cnn):
    """A `Cnn` that runs all of its epochs. It takes no validation set, so it learns from the whole fold."""

    def fit(self, X: np.ndarray, y: np.ndarray, sample_weight: np.ndarray | None = None) -> Self:  # type: ignore[override]
        return super().fit(X, y, sample_weight)
