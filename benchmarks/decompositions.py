"""The decompositions beside PyEMD and the emd package, then each one's time and error, on CirCor beats."""

import warnings
from functools import partial

import emd as emd_package
import numpy as np
from PyEMD import CEEMDAN, EMD
from timing import corpora, seconds, show

from chestlab import dsp
from chestlab.audio import read_audio
from chestlab.datasets import Circor
from chestlab.dsp import ensembles
from chestlab.dsp.cycles import whole_beats

RATE = 4410
BEATS_A_CLASS = 10
CEEMDAN_BEATS = 2  # PyEMD takes many seconds for each
METHODS = {
    "emd": dsp.emd,
    "fast_emd": dsp.fast_emd,
    "hvd": dsp.hvd,
    "eemd": dsp.eemd,
    "fast_eemd": partial(dsp.eemd, envelope="linear"),
    "ceemdan": dsp.ceemdan,
    "fast_ceemdan": partial(dsp.ceemdan, envelope="linear"),
}


def real_beats(label):
    """The most usual annotated beat of each of the first patients with this label, with a peak of 1."""
    beats = {}
    for recording in Circor(root=str(corpora() / "circor"), max_subjects=60).read().recordings:
        spans = whole_beats(recording.annotations or (), max_beats=1)
        if spans and recording.label == label and recording.audible and recording.case not in beats:
            beat = read_audio(recording.path).cut(*spans[0]).at(RATE).astype(np.float64)
            beats[recording.case] = beat / np.abs(beat).max()
    return list(beats.values())[:BEATS_A_CLASS]


def a_beat(method, beats, repeats):
    return seconds(lambda: [method(beat) for beat in beats], repeats=repeats) / len(beats)


def compare(measure, ours, name, peer, target):
    show(
        measure,
        ours=f"{ours * 1e3:.3g} ms",
        peer=f"{name} {peer * 1e3:,.0f} ms",
        ratio=peer / ours,
        target=target,
    )


def with_new_noise(beat):
    ensembles._shared_noise_modes.cache_clear()
    return dsp.ceemdan(beat)


def speeds(beats):
    difference = max(np.abs(dsp.emd(beat) - dsp.emd(beat, backend="pyemd")).max() for beat in beats)
    print(f"{len(beats)} beats of {np.mean([len(beat) for beat in beats]):.0f} samples on average.")
    print(f"The largest difference from PyEMD's modes is {difference:.0e}.\n")
    ours = a_beat(dsp.emd, beats, 5)
    compare("EMD of a beat", ours, "PyEMD", a_beat(EMD(), beats, 2), "30")
    # The emd package stops on the energy ratio alone, which is part of our rule, so it sifts less.
    loose = partial(emd_package.sift.sift, imf_opts={"sd_thresh": 0.2})
    with warnings.catch_warnings(action="ignore"):
        compare("EMD of a beat", ours, "emd", a_beat(loose, beats, 3), "5")

    few = beats[:: len(beats) // CEEMDAN_BEATS]
    peer = a_beat(CEEMDAN(trials=100, parallel=False, seed=0), few, 1)
    compare("CEEMDAN of a beat, 100 trials", a_beat(dsp.ceemdan, few, 3), "PyEMD", peer, "50")
    compare("The same, first beat of its length", a_beat(with_new_noise, few, 2), "PyEMD", peer, "")


def time_and_error(classes):
    print("\n| decomposition | murmur | ms a beat | mean squared error without the residue | with it |")
    for name, method in METHODS.items():
        for label, beats in classes.items():
            errors = [
                [np.mean((beat - rows.sum(axis=0)) ** 2) for rows in (modes[:-1], modes)]
                for beat, modes in zip(beats, dsp.decompose_each(method, beats), strict=True)
            ]
            without, whole = np.mean(errors, axis=0)
            print(
                f"| `{name}` | {label} | {a_beat(method, beats, 1) * 1e3:.3g} | {without:.1e} | {whole:.1e} |"
            )


if __name__ == "__main__":
    classes = {label: real_beats(label) for label in ("absent", "present")}
    speeds([*classes["absent"], *classes["present"]])
    time_and_error(classes)
