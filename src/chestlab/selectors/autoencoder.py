"""The bottleneck of a dense autoencoder."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Self

import numpy as np
from sklearn.base import BaseEstimator, TransformerMixin

from chestlab.errors import InputError, require_positive, require_whole


class Autoencoder(TransformerMixin, BaseEstimator):
    """Replaces the features by the code from which a mirrored decoder best rebuilds them.

    Parameters
    ----------
    layers
        The widths of the encoder's tanh layers. The last is the size of the code.
    epochs, batch_size, learning_rate
        Of Adam, on the mean squared error.

    References
    ----------
    Tena et al. (2022), Automated detection of COVID-19 cough.
    """

    def __init__(
        self,
        layers: Sequence[int] = (30, 20, 15),
        epochs: int = 100,
        batch_size: int = 128,
        learning_rate: float = 0.005,
        random_state: int | None = None,
    ) -> None:
        self.layers = layers
        self.epochs = epochs
        self.batch_size = batch_size
        self.learning_rate = learning_rate
        self.random_state = random_state

    def fit(self, X: np.ndarray, y: np.ndarray | None = None) -> Self:
        import torch
        from torch import nn

        from chestlab.neural.training import Batches, fit_network, seeded, weights_of

        self._check_settings()
        rows = np.asarray(X, np.float32)
        widths = [rows.shape[1], *self.layers]
        with seeded(self.random_state):
            stack = [
                part for pair in pairwise(widths + widths[-2::-1]) for part in (nn.Linear(*pair), nn.Tanh())
            ]
            network = nn.Sequential(*stack[:-1])  # a linear output, since standardised features pass 1
            self.history_ = fit_network(
                network,
                lambda net, batch: nn.functional.mse_loss(net(batch[0]), batch[0]),
                Batches(rows, size=self.batch_size, shuffle=True),
                optimizer=lambda parameters: torch.optim.Adam(parameters, self.learning_rate, fused=True),
                epochs=self.epochs,
            )
        self.weights_ = weights_of(network[: 2 * len(self.layers)])
        return self

    def transform(self, X: np.ndarray) -> np.ndarray:
        """In NumPy, so that scoring needs no torch."""
        code = np.asarray(X, np.float64)
        for layer in range(0, 2 * len(self.layers), 2):
            code = np.tanh(code @ self.weights_[f"{layer}.weight"].T + self.weights_[f"{layer}.bias"])
        return code.astype(np.float32)

    def _check_settings(self) -> None:
        if not isinstance(self.layers, list | tuple) or not self.layers:
            raise InputError(f"selector.layers is {self.layers!r}; set it to a list such as [30,20,15].")
        for width in self.layers:
            require_whole("selector", 1, layers=width)
        require_whole("selector", 1, epochs=self.epochs, batch_size=self.batch_size)
        require_positive("selector", learning_rate=self.learning_rate)
