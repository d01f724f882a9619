"""Batches of images, labels and weights, for a network that stops early."""

import numpy as np

from chestlab.neural.training import Batches


def weighted_batches(
    images: np.ndarray,
    places: np.ndarray,
    sample_weight: np.ndarray | None,
    validation: tuple[np.ndarray, np.ndarray] | None,
    classes: np.ndarray,
    size: int,
) -> tuple[Batches, Batches | None]:
    """Those to train on, whose labels are ``places`` in ``classes``, and those held out."""
    weights = np.ones(len(places)) if sample_weight is None else sample_weight
    training = Batches(images, places, np.asarray(weights, np.float32), size=size, shuffle=True)
    if validation is None:
        return training, None
    # Weighted to the training set's class shares, or balancing would look like a worse fit.
    labels = np.searchsorted(classes, validation[1])
    shares = np.bincount(places, weights)[labels] / weights.sum()
    shares /= np.bincount(labels)[labels] / len(labels)
    return training, Batches(validation[0], labels, shares.astype(np.float32), size=size)
