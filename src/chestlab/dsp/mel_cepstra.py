"""The textbook MFCC that the heart and lung methods share."""

import numpy as np

from chestlab.dsp import spectra

RANGE = 1e-8  # under the strongest band; above a stethoscope's band there is only rounding error


def mel_cepstra(framed: np.ndarray, rate: int, *, filters: int) -> np.ndarray:
    """The ``(filters, frames)`` cepstra of frames: Hamming, power, HTK's mel filters, log and DCT.

    The floor under the log is relative, so only c0 depends on the level.
    """
    length = framed.shape[1]
    n_fft = max(256, 1 << (length - 1).bit_length())
    triangles = spectra.htk_mel_filters(rate, n_fft, filters)
    bands = spectra.power_spectra(framed, np.hamming(length), n_fft=n_fft, filters=triangles).T
    return spectra.cepstra(np.log(np.maximum(bands, max(RANGE * float(bands.max()), 1e-37))), filters)


def emphasised(samples: np.ndarray, strength: float) -> np.ndarray:
    """Each sample less ``strength`` times the one before; the first stands for its own predecessor."""
    return samples - strength * np.concatenate([samples[:1], samples[:-1]])
