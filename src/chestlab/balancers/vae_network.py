"""The variational autoencoder behind `balancer=vae`."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import torch
from torch import nn

from chestlab.neural.training import Batch, Batches, fit_network, seeded

_CHANNELS, _STRIDES = (1, 32, 64, 64, 64), (1, 2, 2, 1)


class Network(nn.Module):
    """Maps ``(tiles, 1, bands, frames)`` from 0 to 1 to a Gaussian code, and back."""

    def __init__(self, shape: Sequence[int], latent: int) -> None:
        super().__init__()
        inner = (_CHANNELS[-1], shape[0] // 4, shape[1] // 4)
        down: list[nn.Module] = []
        up: list[nn.Module] = []
        for (few, many), stride in zip(pairwise(_CHANNELS), _STRIDES, strict=True):
            down += [nn.Conv2d(few, many, 3, stride, 1), nn.ReLU(), nn.BatchNorm2d(many)]
            ending = [nn.Sigmoid()] if few == 1 else [nn.ReLU(), nn.BatchNorm2d(few)]
            up = [nn.ConvTranspose2d(many, few, 3, stride, 1, stride - 1), *ending, *up]
        size = int(np.prod(inner))
        self.encoder = nn.Sequential(*down, nn.Flatten(), nn.Linear(size, 2 * latent))
        self.decoder = nn.Sequential(nn.Linear(latent, size), nn.Unflatten(1, inner), *up)

    def forward(self, tiles: torch.Tensor) -> tuple[torch.Tensor, torch.Tensor]:
        """The mean and log variance of each tile's code."""
        mean, log_variance = self.encoder(tiles).chunk(2, dim=1)
        return mean, log_variance.clamp(-12, 6)  # an early step can otherwise overflow its exponential

    @torch.no_grad()
    def codes(self, tiles: np.ndarray) -> np.ndarray:
        return torch.cat([self(part)[0] for part in torch.from_numpy(tiles).split(256)]).numpy()

    @torch.no_grad()
    def resample(self, tiles: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """New tiles, decoded from a draw around each given tile's code."""
        mean, log_variance = self(torch.from_numpy(tiles))
        noise = torch.from_numpy(rng.standard_normal(tuple(mean.shape), np.float32))
        return self.decoder(mean + noise * torch.exp(log_variance / 2)).numpy()


def negative_elbo(network: Network, batch: Batch) -> torch.Tensor:
    """Per tile, with a Gaussian likelihood whose deviation is a tenth of the tiles' range."""
    mean, log_variance = network(batch[0])
    decoded = network.decoder(mean + torch.randn_like(mean) * torch.exp(log_variance / 2))
    misfit = ((decoded - batch[0]) / 0.1).square().sum()
    divergence = (mean.square() + log_variance.exp() - log_variance - 1).sum()
    return (misfit + divergence) / (2 * len(mean))


def train(
    tiles: np.ndarray, *, latent: int, epochs: int, batch_size: int, learning_rate: float, seed: int
) -> Network:
    with seeded(seed):
        network = Network(tiles.shape[2:], latent)
        batches = Batches(tiles, size=batch_size, shuffle=True)
        fit_network(
            network,
            negative_elbo,
            batches,
            optimizer=lambda parameters: torch.optim.Adam(parameters, learning_rate),
            epochs=epochs,
        )
        # After few steps the running statistics of batch normalisation still lag far behind the weights.
        torch.optim.swa_utils.update_bn(batches, _RoundTrip(network))
    return network.eval()


class _RoundTrip(nn.Module):
    def __init__(self, network: Network) -> None:
        super().__init__()
        self.network = network

    def forward(self, tiles: torch.Tensor) -> torch.Tensor:
        return negative_elbo(self.network, [tiles])
