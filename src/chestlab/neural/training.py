"""One quiet, seeded Lightning training loop for every network in chestlab."""

import logging
import math
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
import pytorch_lightning as pl
import torch
from lightning_fabric.plugins.environments import LightningEnvironment
from torch import nn

from chestlab.errors import InputError

Batch = Sequence[torch.Tensor]
Loss = Callable[[Any, Batch], torch.Tensor]
MakeOptimizer = Callable[[Iterable[nn.Parameter]], Any]
"""Returns whatever Lightning's ``configure_optimizers`` may, so a schedule can come with it."""


class Batches:
    """Minibatches of arrays in memory: one gather each, where a DataLoader would collate row by row."""

    def __init__(self, *arrays: np.ndarray, size: int, shuffle: bool = False) -> None:
        self.arrays, self.size, self.shuffle = arrays, size, shuffle

    def __len__(self) -> int:
        return math.ceil(len(self.arrays[0]) / self.size)

    def __iter__(self) -> Iterator[Batch]:
        count = len(self.arrays[0])
        order = torch.randperm(count).numpy() if self.shuffle else np.arange(count)
        # Even sizes, since a last batch of one row would break batch normalisation.
        for rows in np.array_split(order, len(self)):
            yield [torch.from_numpy(array[rows]) for array in self.arrays]


@contextmanager
def seeded(seed: int | None) -> Iterator[None]:
    """Make and train a network inside this, and torch's generator outside is left as it was."""
    with torch.random.fork_rng():
        torch.manual_seed(seed) if seed is not None else torch.seed()
        yield


def fit_network(
    network: nn.Module,
    loss: Loss,
    training: Iterable[Batch],
    *,
    optimizer: MakeOptimizer,
    epochs: int,
    validation: Iterable[Batch] | None = None,
    patience: int | None = None,
) -> dict[str, list[float]]:
    """Train on ``loss(network, batch)``, on a GPU if there is one, and return the curves by epoch.

    With ``validation``, the network ends with the weights of its best epoch, and training stops after
    ``patience`` epochs without a better one. It is left on the CPU, in evaluation mode.
    """
    task = _Task(network.train(), loss, optimizer, patience)
    with _quiet():
        pl.Trainer(
            max_epochs=epochs,
            accelerator="cuda" if torch.cuda.is_available() else "cpu",
            devices=1,
            # Each fit is one process, even inside a cluster's job.
            plugins=[LightningEnvironment()],
            barebones=True,
            limit_val_batches=0 if validation is None else None,
        ).fit(task, training, validation)
    if task.best_weights:
        load_weights(network, task.best_weights)
    network.cpu().eval()
    return dict(task.history)


def has_bfloat16() -> bool:
    """Whether the device that trains has it in hardware. Where it is emulated, it is slow."""
    if torch.cuda.is_available():
        return torch.cuda.is_bf16_supported(including_emulation=False)
    return bool(torch.cpu.get_capabilities().get("avx512_bf16"))


def weights_of(network: nn.Module) -> dict[str, np.ndarray]:
    """A copy of the network's state as plain arrays, which is how estimators keep and save it."""
    return {name: tensor.cpu().numpy().copy() for name, tensor in network.state_dict().items()}


def load_weights(network: nn.Module, weights: Mapping[str, np.ndarray]) -> nn.Module:
    network.load_state_dict({name: torch.tensor(array) for name, array in weights.items()})
    return network.eval()


class _Task(pl.LightningModule):
    def __init__(self, network: nn.Module, loss: Loss, optimizer: MakeOptimizer, patience: int | None):
        super().__init__()
        self.network, self.loss, self.make_optimizer, self.patience = network, loss, optimizer, patience
        self.batch_losses: dict[str, list[torch.Tensor]] = defaultdict(list)
        self.history: dict[str, list[float]] = defaultdict(list)
        self.best_weights: dict[str, np.ndarray] = {}

    def configure_optimizers(self) -> Any:
        return self.make_optimizer(self.network.parameters())

    def training_step(self, batch: Batch) -> torch.Tensor:
        loss = self.loss(self.network, batch)
        self.batch_losses["train_loss"].append(loss.detach())
        return loss

    def validation_step(self, batch: Batch) -> None:
        self.batch_losses["validation_loss"].append(self.loss(self.network, batch))

    def on_train_epoch_end(self) -> None:
        for name, losses in self.batch_losses.items():
            self.history[name].append(torch.stack(losses).mean().item())
        self.batch_losses.clear()
        if not math.isfinite(self.history["train_loss"][-1]):
            raise InputError("Training diverged: the loss is not a number. Lower the learning rate.")
        if curve := self.history.get("validation_loss"):
            epochs_since_best = len(curve) - 1 - int(np.argmin(curve))
            if epochs_since_best == 0:
                self.best_weights = weights_of(self.network)
            elif self.patience is not None and epochs_since_best >= self.patience:
                self.trainer.should_stop = True


@contextmanager
def _quiet() -> Iterator[None]:
    """Hide Lightning's banners and tips, and let Ctrl-C through as what it is."""
    for name in ("pytorch_lightning", "lightning_fabric"):
        logging.getLogger(name).setLevel(logging.ERROR)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="pytorch_lightning|lightning_fabric")
        try:
            yield
        except SystemExit as stop:
            raise KeyboardInterrupt from stop
