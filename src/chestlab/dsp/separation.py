"""Independent sources from a recording with several channels."""

from collections.abc import Iterator

import numpy as np

_MOST_FITTED = 200_000  # samples; a longer recording is thinned for the fit
_LEAST_VARIANCE = 1e-6  # of the second principal component against the first


def independent_sources(channels: np.ndarray) -> Iterator[np.ndarray]:
    """Two sources of ``(channels, samples)`` by FastICA, each as loud as in its best channel.

    Channels that are multiples of each other hold one source, and give only that.

    References
    ----------
    Hyvärinen and Oja 2000, Neural Networks 13, 411-430.
    """
    from sklearn.decomposition import FastICA

    fitted = channels[:, :: -(-channels.shape[1] // _MOST_FITTED)].T.astype(np.float64)
    *_, second, first = np.linalg.eigvalsh(np.cov(fitted.T))
    if second <= _LEAST_VARIANCE * first:
        yield channels[fitted.std(axis=0).argmax()]
        return
    ica = FastICA(2, whiten="unit-variance", tol=1e-6, max_iter=1000, random_state=0).fit(fitted)
    for weights, gains in zip(ica.components_, ica.mixing_.T, strict=True):
        scaled = weights * gains[np.abs(gains).argmax()]
        source = scaled.astype(channels.dtype) @ channels
        source -= scaled @ ica.mean_
        yield source
