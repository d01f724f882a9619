"""Fine-tuning a pretrained audio encoder or image network."""

import json
from functools import partial
from typing import Self
from weakref import WeakKeyDictionary

import numpy as np
import torch

from chestlab.errors import InputError, require_between, require_positive, require_whole
from chestlab.models.margins import MarginClassifier, as_margins
from chestlab.models.weighted_batches import weighted_batches
from chestlab.neural.pretrained.augmentation import SpecAugment
from chestlab.neural.pretrained.checkpoint import Architecture, Checkpoint, find_checkpoint
from chestlab.neural.pretrained.loading import make_backbone, pretrained_backbone
from chestlab.neural.pretrained.tuning import TunedNetwork, scheduled_optimizer, tuning_loss
from chestlab.neural.training import Batches, fit_network, has_bfloat16, load_weights, seeded, weights_of

# Building a large network takes longer than scoring a clip, and an estimator's own state is plain data.
_BUILT: WeakKeyDictionary["Finetune", TunedNetwork] = WeakKeyDictionary()


class Finetune(MarginClassifier):
    """A pretrained network, trained further under a new linear classifier of its mean over time.

    Once fitted it holds all of its weights, and needs no download.

    Parameters
    ----------
    encoder
        A name on the Hugging Face Hub, or a folder. An audio encoder takes
        `chestlab.representations.Waveform`, and one of timm's image networks any spectrogram.
    revision
        A commit or tag on the Hub. None takes the main branch.
    blocks
        Keep only this many of an audio encoder's blocks. None keeps all.
    frozen_layers
        How many layers keep their weights: 1 is the stem, 2 adds the first block, and so on; or ``all``.
    time_mask, frequency_mask
        SpecAugment: the most that each of two masks covers, as a share of the frames or of the bands.
    mixup
        The alpha of mixup's beta distribution, such as 0.4. 0 mixes nothing.
    learning_rate
        Of the pretrained layers. By default 5e-5 for an audio encoder and 5e-4 for an image network.
    head_learning_rate
        Of the new classifier.
    patience
        Epochs without a better validation loss before training stops. The best epoch's weights are kept.
    bfloat16
        Train in mixed precision; ``auto`` does so where the processor or GPU has it. Scoring is float32.
    """

    takes = ("image",)
    streams = True

    def __init__(
        self,
        *,
        encoder: str = "openai/whisper-tiny",
        revision: str | None = None,
        blocks: int | None = None,
        frozen_layers: int | str = 0,
        time_mask: float = 0.1,
        frequency_mask: float = 0.1,
        mixup: float = 0.0,
        learning_rate: float | None = None,
        head_learning_rate: float = 1e-3,
        weight_decay: float = 0.01,
        batch_size: int = 16,
        epochs: int = 10,
        patience: int = 4,
        bfloat16: bool | str = "auto",
        random_state: int | None = None,
    ) -> None:
        self.encoder = encoder
        self.revision = revision
        self.blocks = blocks
        self.frozen_layers = frozen_layers
        self.time_mask = time_mask
        self.frequency_mask = frequency_mask
        self.mixup = mixup
        self.learning_rate = learning_rate
        self.head_learning_rate = head_learning_rate
        self.weight_decay = weight_decay
        self.batch_size = batch_size
        self.epochs = epochs
        self.patience = patience
        self.bfloat16 = bfloat16
        self.random_state = random_state
        self._check_settings()

    @property
    def version(self) -> str:
        """A run that started from other weights under the same name is not this run."""
        return self._checkpoint().checksum

    def fit(
        self,
        X: np.ndarray,
        y: np.ndarray,
        sample_weight: np.ndarray | None = None,
        validation: tuple[np.ndarray, np.ndarray] | None = None,
    ) -> Self:
        self._check_settings()
        checkpoint, y, self.n_channels_ = self._checkpoint(), self._learn_classes(y), X.shape[1]
        training, held_out = weighted_batches(X, y, sample_weight, validation, self.classes_, self.batch_size)
        with seeded(self.random_state):
            network = self._starting_network(checkpoint, torch.from_numpy(X[np.arange(1)]).float())
            self.history_ = fit_network(
                network,
                partial(
                    tuning_loss,
                    masks=SpecAugment(self.time_mask, self.frequency_mask),
                    mixup=float(self.mixup),
                    bfloat16=has_bfloat16() if self.bfloat16 == "auto" else bool(self.bfloat16),
                ),
                training,
                optimizer=partial(
                    scheduled_optimizer,
                    head=network.head,
                    rates=(
                        self.learning_rate or network.backbone.usual_learning_rate,
                        self.head_learning_rate,
                    ),
                    decay=self.weight_decay,
                    steps=self.epochs * len(training),
                ),
                epochs=self.epochs,
                validation=held_out,
                patience=self.patience,
            )
        self.architecture_, self.weights_ = json.dumps(checkpoint.architecture), weights_of(network)
        _BUILT.pop(self, None)
        return self

    def decision_function(self, X: np.ndarray) -> np.ndarray:
        device = "cuda" if torch.cuda.is_available() else "cpu"
        if self not in _BUILT:
            _BUILT[self] = self._fitted_network().to(device)
        network = _BUILT[self]
        with torch.inference_mode():
            batches = Batches(np.asarray(X) if isinstance(X, list) else X, size=self.batch_size)
            logits = [network(network.backbone.inputs(images.float().to(device))) for (images,) in batches]
        return as_margins(torch.cat(logits).cpu().numpy())

    def _checkpoint(self) -> Checkpoint:
        return find_checkpoint(self.encoder, self.revision, key="model.encoder")

    def _starting_network(self, checkpoint: Checkpoint, example: torch.Tensor) -> TunedNetwork:
        backbone = pretrained_backbone(checkpoint, blocks=self.blocks, channels=self.n_channels_)
        layers = backbone.layers()
        if self.blocks not in (None, len(layers) - 1):
            raise InputError(
                f"{checkpoint.setting} has {len(layers) - 1} blocks and cannot be cut to {self.blocks}. "
                "Set model.blocks=null."
            )
        frozen = len(layers) if self.frozen_layers == "all" else int(self.frozen_layers)
        require_between("model", 0, len(layers), frozen_layers=frozen)
        for layer in layers[:frozen]:
            for parameter in layer:
                parameter.requires_grad = False
        with torch.no_grad():
            return TunedNetwork(backbone, backbone(backbone.inputs(example)).shape[1], self._margin_count)

    def _fitted_network(self) -> TunedNetwork:
        outputs, width = self.weights_["head.weight"].shape
        with seeded(0):
            backbone = make_backbone(
                Architecture(*json.loads(self.architecture_)), self.blocks, self.n_channels_
            )
            network = TunedNetwork(backbone, width, outputs)
        load_weights(network, self.weights_)
        return network

    def _check_settings(self) -> None:
        require_whole("model", 1, batch_size=self.batch_size, epochs=self.epochs, patience=self.patience)
        require_between("model", 0, 0.5, time_mask=self.time_mask, frequency_mask=self.frequency_mask)
        require_between("model", 0, mixup=self.mixup, weight_decay=self.weight_decay)
        require_positive("model", head_learning_rate=self.head_learning_rate)
        if self.learning_rate is not None:
            require_positive("model", learning_rate=self.learning_rate)
        if self.blocks is not None:
            require_whole("model", 1, blocks=self.blocks)
        if self.frozen_layers != "all":
            require_whole("model", 0, frozen_layers=self.frozen_layers)
