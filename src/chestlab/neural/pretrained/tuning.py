"""A pretrained backbone under a new classifier, and how it is trained."""

from collections.abc import Iterable
from typing import Any, Self

import torch
from torch import nn

from chestlab.neural.losses import class_loss
from chestlab.neural.pretrained.augmentation import SpecAugment
from chestlab.neural.pretrained.backbone import Backbone, Inputs
from chestlab.neural.training import Batch

_DROPOUT, _WARM_UP = 0.1, 0.1


class TunedNetwork(nn.Module):
    def __init__(self, backbone: Backbone, width: int, outputs: int) -> None:
        super().__init__()
        self.backbone, self.dropout, self.head = backbone, nn.Dropout(_DROPOUT), nn.Linear(width, outputs)

    def forward(self, inputs: Inputs) -> torch.Tensor:
        return self.head(self.dropout(self.backbone(inputs)))

    def train(self, mode: bool = True) -> Self:
        """A frozen part stays in evaluation mode, so that its batch statistics are frozen too."""
        super().train(mode)
        for module in self.backbone.modules():
            if (own := list(module.parameters())) and not any(parameter.requires_grad for parameter in own):
                module.eval()
        return self


def tuning_loss(
    network: TunedNetwork, batch: Batch, *, masks: SpecAugment, mixup: float, bfloat16: bool
) -> torch.Tensor:
    """With mixup (Zhang et al. 2018), each clip is blended with another, and so are their losses."""
    images, labels, weights = batch
    inputs = network.backbone.inputs(images.float())
    share, others = 1.0, torch.arange(len(labels))
    if network.training:
        name, sound = next(iter(inputs.items()))
        if mixup:
            share, others = (
                float(torch.distributions.Beta(mixup, mixup).sample()),
                torch.randperm(len(labels)),
            )
            sound = share * sound + (1 - share) * sound[others]
        inputs[name] = masks(sound, bands_last=network.backbone.bands_last)
    with torch.autocast(images.device.type, torch.bfloat16, enabled=bfloat16):
        logits = network(inputs).float()
    other_loss = class_loss(logits, labels[others], weights[others])
    return share * class_loss(logits, labels, weights) + (1 - share) * other_loss


def scheduled_optimizer(
    parameters: Iterable[nn.Parameter],
    *,
    head: nn.Module,
    rates: tuple[float, float],
    decay: float,
    steps: int,
) -> dict[str, Any]:
    """AdamW at the backbone's and the head's ``rates``, which rise at first and then fall to 0."""
    new = {id(parameter) for parameter in head.parameters()}
    tuned = [parameter for parameter in parameters if parameter.requires_grad and id(parameter) not in new]
    groups = [{"params": tuned, "lr": rates[0]}, {"params": list(head.parameters()), "lr": rates[1]}]
    optimizer = torch.optim.AdamW(groups, weight_decay=decay)
    schedule = torch.optim.lr_scheduler.LambdaLR(
        optimizer, lambda step: min((step + 1) / (_WARM_UP * steps), (1 - step / steps) / (1 - _WARM_UP), 1)
    )
    return {"optimizer": optimizer, "lr_scheduler": {"scheduler": schedule, "interval": "step"}}
