"""Where heart_net and CirCor's annotations disagree on which sound is S1, and what the rhythm says.

From beat to beat systole is steady and diastole takes up the change of rate. So of the two gaps between
the sounds' peaks, the one that varies more should be diastole. This check uses no network.
"""

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.signal import butter, hilbert, sosfiltfilt
from scipy.stats import median_abs_deviation
from timing import corpora

from chestlab.audio import Audio, Event, read_audio
from chestlab.datasets import Circor
from chestlab.evaluation.events import event_scores, scored, tally
from chestlab.evaluation.segmentation import Reference
from chestlab.segmenters import HeartNet

RATE = 2000


def rhythm_verdict(audio: Audio, annotations: tuple[Event, ...]) -> str:
    band = butter(2, [25, 200], "band", fs=RATE, output="sos")
    power = gaussian_filter1d(np.abs(hilbert(sosfiltfilt(band, audio.at(RATE)))) ** 2, 0.01 * RATE)
    sounds = [event for event in scored(annotations) if event.end < audio.duration]
    spans = [(max(0, round((start - 0.01) * RATE)), round((end + 0.01) * RATE)) for start, end, _ in sounds]
    gaps = np.diff([first + power[first:stop].argmax() for first, stop in spans])
    after = np.array([sound.label for sound in sounds[:-1]])
    steadier = median_abs_deviation(gaps[after == "S1"]) <= median_abs_deviation(gaps[after == "S2"])
    return "supports the annotation" if steadier else "contradicts it"


if __name__ == "__main__":
    net = HeartNet(weights_version=1)
    members, rows = net.held_out(), []
    for one in Reference.of(Circor(root=str(corpora() / "circor"))).recordings:
        audio = read_audio(one.path)
        found = members.get(one.path.stem, net).find(audio)
        named, unnamed = (tally(found, one.annotations, heart=True, labelled=on) for on in (True, False))
        swapped = unnamed[0, 0] - named[0, 0] > named[0, 3] / 2
        rows.append((rhythm_verdict(audio, one.annotations), one.subject, swapped, named, unnamed))

    print("| the rhythm | recordings | with S1 and S2 swapped | event F1 | F1 whatever the name |")
    for verdict in ("supports the annotation", "contradicts it", "all"):
        _, subjects, swaps, *tallies = zip(*(row for row in rows if verdict in (row[0], "all")), strict=True)
        named, unnamed = (event_scores(counts, subjects) for counts in tallies)
        f1 = "{f1:.3f} ({f1_low:.3f} to {f1_high:.3f})".format(**named)
        print(f"| {verdict} | {len(subjects)} | {sum(swaps)} | {f1} | {unnamed['f1']:.3f} |")
