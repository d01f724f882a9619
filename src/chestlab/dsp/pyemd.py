"""The same three decompositions as `ensembles`, run by PyEMD: the reference for the compiled kernels."""

import numpy as np
from PyEMD import CEEMDAN, EEMD, EMD


def plain(x: np.ndarray, *, cubic: bool, max_modes: int) -> np.ndarray:
    sifter = _sifter(cubic)
    sifter.emd(x, max_imf=max_modes)
    return np.vstack(sifter.get_imfs_and_residue())


def ensemble(
    x: np.ndarray, *, cubic: bool, max_modes: int, trials: int, noise: float, seed: int
) -> np.ndarray:
    method = EEMD(trials, noise, ext_EMD=_sifter(cubic), parallel=False, separate_trends=True)
    method.noise_seed(seed)
    method.eemd(x, max_imf=max_modes)
    # PyEMD averages a mode over only the trials that have it, and such means do not sum to the signal.
    return np.array([stack.sum(axis=0) for stack in method.all_imfs.values()]) / trials


def complete_ensemble(
    x: np.ndarray, *, cubic: bool, max_modes: int, trials: int, noise: float, seed: int
) -> np.ndarray:
    method = CEEMDAN(trials, noise, ext_EMD=_sifter(cubic), parallel=False, seed=seed)
    return method.ceemdan(x, max_imf=max_modes)


def _sifter(cubic: bool) -> EMD:
    return EMD(spline_kind="cubic" if cubic else "linear")
