"""How often the heart and breath detectors give the right name to a sound that they have found.

The cases are those of experiment=mayorga2018 and mayorga2018_breath, so the figures stand beside the HMMs'.
"""

import numpy as np

from chestlab import read_audio
from chestlab.datasets import Circor, Dataset, SimulatedBreath
from chestlab.segmenters import Breath, Hilbert, Segmenter


def report(name: str, detector: Segmenter, dataset: Dataset, labels: set[str]) -> None:
    """A marked sound takes the name of the detection that overlaps it most."""
    outcomes = []
    for recording in dataset.read().recordings:
        found = detector.find(read_audio(recording.path))
        for marked in (event for event in recording.annotations or () if event.label in labels):
            overlaps = [min(marked.end, event.end) - max(marked.start, event.start) for event in found]
            if max(overlaps, default=0) <= 0:
                outcomes.append("missed")
            else:
                outcomes.append("right" if found[np.argmax(overlaps)].label == marked.label else "wrong")
    right, wrong, missed = map(outcomes.count, ("right", "wrong", "missed"))
    print(f"{name}: {right / len(outcomes):.1%} right of {len(outcomes)}; {wrong} misnamed, {missed} missed")


if __name__ == "__main__":
    report("hilbert on CirCor", Hilbert(), Circor(max_subjects=60, max_sounds=10), {"S1", "S2"})
    for naming in ("timing", "mfcc"):
        phases = {"inspiration", "expiration"}
        report(f"breath by {naming}, simulated", Breath(naming=naming), SimulatedBreath(subjects=40), phases)
