"""The decompositions beside PyEMD and the emd package, then each one's error, on CirCor beats."""

import warnings
from functools import partial

import emd as emd_package
import numpy as np
from PyEMD import EMD
from timing import corpora, seconds, show

from chestlab import dsp
from chestlab.audio import read_audio
from chestlab.datasets import Circor
from chestlab.dsp import ensembles
from chestlab.dsp.cycles import whole_beats

RATE = 4410
BEATS_A_CLASS = 10
STRETCH = (3.0, 3.9)  # seconds of a recording, whatever they hold
METHODS = {
    "emd": dsp.emd,
    "fast_emd": dsp.fast_emd,
    "hvd": dsp.hvd,
    "eemd": dsp.eemd,
    "fast_eemd": partial(dsp.eemd, envelope="linear"),
    "ceemdan": dsp.ceemdan,
    "fast_ceemdan": partial(dsp.ceemdan, envelope="linear"),
}


def cut(recording, span):
    samples = read_audio(recording.path).cut(*span).at(RATE).astype(np.float64)
    return samples / np.abs(samples).max()


def real_beats(recordings, label):
    """The most usual annotated beat of each of the first patients with this label, with a peak of 1."""
    beats = {}
    for recording in recordings:
        spans = whole_beats(recording.annotations or (), max_beats=1)
        if spans and recording.label == label and recording.audible and recording.case not in beats:
            beats[recording.case] = cut(recording, spans[0])
    return list(beats.values())[:BEATS_A_CLASS]


def roughness(beat):
    """High for a noisy beat."""
    return np.diff(beat).std() / beat.std()


def a_beat(method, beats):
    """The mean time. PyEMD's long runs average over the machine's drift, so the least would flatter ours."""
    return seconds(lambda: [method(beat) for beat in beats], repeats=1) / len(beats)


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


def emd_speed(signals):
    difference = max(np.abs(dsp.emd(x) - dsp.emd(x, backend="pyemd")).max() for x in signals)
    print(f"{len(signals)} signals of {np.mean([len(x) for x in signals]):.0f} samples on average.")
    print(f"The largest difference from PyEMD's modes is {difference:.0e}.\n")
    ours = a_beat(dsp.emd, signals * 20)
    compare("`emd`", ours, "PyEMD", a_beat(EMD(), signals * 2), "30")
    # The emd package stops on the energy ratio alone, which is part of our rule, so it sifts less.
    loose = partial(emd_package.sift.sift, imf_opts={"sd_thresh": 0.2})
    with warnings.catch_warnings(action="ignore"):
        loose(signals[0])
        compare("`emd`", ours, "emd", a_beat(loose, signals * 3), "5")


def ceemdan_seconds(signal):
    """PyEMD's time, ours for the first signal of a length, and ours for a later one."""
    peer = a_beat(partial(dsp.ceemdan, backend="pyemd"), [signal])
    return peer, a_beat(with_new_noise, [signal] * 3), a_beat(dsp.ceemdan, [signal] * 3)


def ceemdan_speed(signals):
    times = np.array([ceemdan_seconds(signal) for signal in signals])
    peer, first, later = times.mean(axis=0)
    compare("`ceemdan`, the first beat of a length", first, "PyEMD", peer, "80")
    compare("`ceemdan`, a later beat", later, "PyEMD", peer, "200")
    print("\n| samples | roughness | PyEMD, s | first, ms | ratio | later, ms | ratio |")
    for signal, (peer, *ours) in zip(signals, times, strict=True):
        cells = " | ".join(f"{time * 1e3:.0f} | {peer / time:.0f}" for time in ours)
        print(f"| {len(signal)} | {roughness(signal):.2f} | {peer:.1f} | {cells} |")


def other_speeds(signals):
    print("\n| decomposition | ms a beat |")
    for name, method in METHODS.items():
        if name not in ("emd", "ceemdan"):
            dsp.decompose_each(method, signals)  # computes the noise modes that later beats share
            print(f"| `{name}` | {a_beat(method, signals) * 1e3:.3g} |")


def reconstruction_errors(classes):
    print("\n| decomposition | murmur | mean squared error without the residue | with it |")
    for name, method in METHODS.items():
        for label, beats in classes.items():
            errors = [
                [np.mean((beat - rows.sum(axis=0)) ** 2) for rows in (modes[:-1], modes)]
                for beat, modes in zip(beats, dsp.decompose_each(method, beats), strict=True)
            ]
            without, whole = np.mean(errors, axis=0)
            print(f"| `{name}` | {label} | {without:.1e} | {whole:.1e} |")


if __name__ == "__main__":
    recordings = Circor(root=str(corpora() / "circor"), max_subjects=60).read().recordings
    classes = {label: real_beats(recordings, label) for label in ("absent", "present")}
    beats = sorted([*classes["absent"], *classes["present"]], key=roughness, reverse=True)
    signals = [*beats[::2], cut(recordings[0], STRETCH)]  # PyEMD takes many seconds for each
    dsp.ceemdan(signals[0], trials=1)  # compiles the kernels
    emd_speed(signals)
    ceemdan_speed(signals)
    other_speeds(signals)
    reconstruction_errors(classes)
