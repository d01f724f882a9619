"""The loss of a network that gives a logit for each class, or a single one for a yes or no."""

import torch
from torch import nn


def class_loss(
    logits: torch.Tensor, labels: torch.Tensor, weights: torch.Tensor | None = None, reduction: str = "mean"
) -> torch.Tensor:
    """Weighted cross-entropy, with the classes along the last axis of ``logits``."""
    if logits.shape[-1] == 1:
        return nn.functional.binary_cross_entropy_with_logits(
            logits[..., 0], labels.float(), weights, reduction=reduction
        )
    losses = nn.functional.cross_entropy(logits.movedim(-1, 1), labels.long(), reduction="none")
    weighted = losses if weights is None else losses * weights
    return weighted.mean() if reduction == "mean" else weighted.sum()
