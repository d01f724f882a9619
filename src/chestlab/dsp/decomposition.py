"""Decompositions of a signal into modes. Each gives ``(modes + 1, samples)``: fastest first, residue last."""

import importlib
from collections.abc import Callable, Sequence
from functools import partial
from types import ModuleType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from chestlab.dsp.ensembles import MAX_MODES
from chestlab.errors import InputError, require_choice, require_positive, require_whole
from chestlab.parallel import run_parallel

ENVELOPES = ("cubic", "linear")
BACKENDS = {"numba": "chestlab.dsp.ensembles", "pyemd": "chestlab.dsp.pyemd"}
_MAX_NOISE_SAMPLES = 20_000_000  # trials by samples; CEEMDAN then holds about 1.4 GB of noise modes


def emd(
    x: ArrayLike, *, envelope: str = "cubic", max_modes: int | None = None, backend: str = "numba"
) -> np.ndarray:
    """Empirical mode decomposition.

    Parameters
    ----------
    x
        One signal, at any scale. A constant or monotonic one is its own residue.
    envelope
        ``cubic`` splines or ``linear`` pieces through the extrema.
    max_modes
        Stop after this many modes, and leave the rest in the residue.
    backend
        ``numba``, or ``pyemd`` for the reference implementation.

    Returns
    -------
    numpy.ndarray
        The modes and then the residue, in float64. The rows sum to ``x``.

    References
    ----------
    Huang et al. 1998, Proc. R. Soc. Lond. A 454, 903-995.

    Examples
    --------
    >>> t = np.arange(2000) / 1000
    >>> emd(np.sin(2 * np.pi * 90 * t) + np.sin(2 * np.pi * 7 * t), max_modes=1).shape
    (2, 2000)
    """
    return _at_unit_scale(_backend(backend).plain, x, max_modes, cubic=_is_cubic(envelope))


def fast_emd(x: ArrayLike, *, max_modes: int | None = None, backend: str = "numba") -> np.ndarray:
    """`emd` with straight-line envelopes."""
    return emd(x, envelope="linear", max_modes=max_modes, backend=backend)


def eemd(
    x: ArrayLike,
    *,
    trials: int = 100,
    noise: float = 0.05,
    seed: int = 0,
    envelope: str = "cubic",
    max_modes: int | None = None,
    backend: str = "numba",
) -> np.ndarray:
    """Ensemble EMD: the mean of the modes of ``trials`` noisy copies. Other parameters are as in `emd`.

    ``noise`` is the white noise's deviation as a share of the signal's range. The rows sum to ``x`` plus
    the mean of the noise, whose deviation falls with the square root of ``trials``.

    References
    ----------
    Wu and Huang 2009, Advances in Adaptive Data Analysis 1, 1-41.
    """
    settings = _ensemble_settings(trials, noise, seed, envelope)
    return _at_unit_scale(_backend(backend).ensemble, x, max_modes, **settings)


def ceemdan(
    x: ArrayLike,
    *,
    trials: int = 100,
    noise: float = 0.005,
    seed: int = 0,
    envelope: str = "cubic",
    max_modes: int | None = None,
    backend: str = "numba",
) -> np.ndarray:
    """Complete ensemble EMD with adaptive noise, whose rows sum to ``x``. Other parameters are as in `emd`.

    Each stage adds one mode of white noise, scaled by ``noise`` times the deviation of what is left.
    The noise's modes are kept between calls, so later signals of a like length cost less.

    References
    ----------
    Torres et al. 2011, ICASSP, 4144-4147; Colominas et al. 2014, Biomed. Signal Process. Control 14, 19-29.
    """
    settings = _ensemble_settings(trials, noise, seed, envelope)
    if trials * np.size(x) > _MAX_NOISE_SAMPLES:
        raise InputError(
            f"CEEMDAN cannot hold {trials} trials of {np.size(x)} samples. "
            "Cut the signal into beats, or use fewer trials."
        )
    return _at_unit_scale(_backend(backend).complete_ensemble, x, max_modes, **settings)


def hvd(x: ArrayLike, *, cutoff: float = 0.005, max_modes: int | None = 8) -> np.ndarray:
    """Hilbert vibration decomposition: demodulate the strongest component, subtract it, and repeat.

    ``cutoff`` is that of the low-pass filter, in cycles a sample; closer components stay together.
    The modes are then ordered as `emd` orders them, and the rows sum to ``x``.

    References
    ----------
    Feldman 2011, Hilbert Transform Applications in Mechanical Vibration, Wiley.
    """
    from chestlab.dsp.vibration import vibrations

    require_positive("decomposition", cutoff=cutoff)
    if cutoff >= 0.5:
        raise InputError(f"decomposition.cutoff is {cutoff}; it is in cycles a sample, so set it under 0.5.")
    return _at_unit_scale(vibrations, x, max_modes, cutoff=cutoff)


def decompose_each(
    method: Callable[..., np.ndarray], signals: Sequence[ArrayLike], **settings: Any
) -> list[np.ndarray]:
    """``method(signal, **settings)`` for each signal, on the cores of an enclosing `parallel.on_cores`."""
    return list(run_parallel(partial(method, **settings), signals))


def _at_unit_scale(
    method: Callable[..., np.ndarray], x: ArrayLike, max_modes: int | None, **settings: Any
) -> np.ndarray:
    """The stopping thresholds are absolute, so a quiet recording would otherwise lose its slow modes."""
    signal = np.asarray(x)
    if signal.ndim != 1 or not signal.size or signal.dtype.kind not in "fiu":
        raise InputError(
            f"A decomposition takes one row of real samples, not {signal.dtype} of shape {signal.shape}."
        )
    signal = signal.astype(np.float64)
    if not np.isfinite(signal).all():
        raise InputError("The signal has samples that are not numbers. Remove or fill them first.")
    limit = MAX_MODES if max_modes is None else max_modes
    require_whole("decomposition", 1, max_modes=limit)
    scale = signal.max() / 2 - signal.min() / 2
    rises = np.diff(signal)
    if scale == 0 or (rises >= 0).all() or (rises <= 0).all():
        return signal[np.newaxis]
    signal /= scale
    modes = method(signal, max_modes=int(limit), **settings)
    modes *= scale
    return modes


def _ensemble_settings(trials: int, noise: float, seed: int, envelope: str) -> dict[str, Any]:
    require_positive("decomposition", noise=noise)
    require_whole("decomposition", 1, trials=trials)
    require_whole("decomposition", 0, seed=seed)
    return {"trials": int(trials), "noise": noise, "seed": int(seed) % 2**32, "cubic": _is_cubic(envelope)}


def _is_cubic(envelope: str) -> bool:
    require_choice("decomposition.envelope", envelope, ENVELOPES)
    return envelope == "cubic"


def _backend(name: str) -> ModuleType:
    require_choice("decomposition.backend", name, BACKENDS)
    return importlib.import_module(BACKENDS[name])
