"""
Your own dataset and features
=============================

Where no sheet describes the files, a dataset is one method, and so is a representation. This one simulates
breaths with and without a wheeze.
"""

from dataclasses import dataclass
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import soundfile
from scipy.signal import welch
from sklearn.linear_model import LogisticRegression

import chestlab
from chestlab import datasets

RATE = 4000
time, rng = np.arange(2 * RATE) / RATE, np.random.default_rng(0)
Path("ward").mkdir(exist_ok=True)
for bed in range(40):
    label, level = ("wheeze", rng.uniform(0.1, 0.5)) if bed % 2 else ("clear", 0)
    sound = rng.normal(size=time.size) + level * np.sin(2 * np.pi * rng.uniform(250, 700) * time)
    soundfile.write(f"ward/bed{bed:02}-{label}.wav", rng.uniform(0.03, 0.15) * sound, RATE)

# %%
# A dataset lists recordings and decodes none. Its ``subject`` is what folds keep apart.


@dataclass(kw_only=True)
class Ward(datasets.Dataset):
    name: str = "ward"

    simulated = True

    def read(self):
        recordings = []
        for path in sorted(Path("ward").absolute().glob("*.wav")):
            bed, label = path.stem.split("-")
            recordings.append(datasets.Recording(path, label, subject=bed, case=bed))
        return datasets.Listing(recordings)


# %%
# A representation turns one clip into features of a stated ``kind``.


@dataclass(frozen=True)
class Tonality:
    """How far the spectrum's peak stands above its median."""

    kind = "vector"

    def extract(self, clip):
        _, power = welch(clip.at(RATE))
        return np.log([(power.max() + 1e-12) / (np.median(power) + 1e-12)])


pipeline = chestlab.Pipeline(representation=Tonality(), model=LogisticRegression())
result = chestlab.evaluate(pipeline, Ward(positive="wheeze"))
print(result.verdict)

# %%
# ``as_arrays`` hands over the features, labels and splits, for a plot or a loop of your own.

arrays = chestlab.as_arrays(pipeline, Ward(positive="wheeze"))
figure, axes = plt.subplots(figsize=(6, 3.2), layout="constrained")
axes.hist([arrays.X[arrays.y == label, 0] for label in (0, 1)], bins=15, label=["clear", "wheeze"])
axes.set(title="Simulated breaths", xlabel="tonality", ylabel="recordings")
axes.legend(frameon=False)
figure.savefig("tonality.png")
