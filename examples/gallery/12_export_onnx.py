"""
Export to ONNX
==============

Write the shipped murmur screener as one file, and score simulated hearts with onnxruntime alone. This needs
the ``export`` extra.
"""

import subprocess
import sys

import matplotlib.pyplot as plt
import onnxruntime
import soundfile
import soxr

import chestlab
from chestlab import datasets

command = "chestlab export --model chestlab:murmur --out murmur.onnx"
print(subprocess.check_output([sys.executable, "-m", *command.split()], text=True))

# %%
# This is all that the receiver needs. The graph takes a mono waveform at the rate in its metadata.

session = onnxruntime.InferenceSession("murmur.onnx")
graph_rate = int(session.get_modelmeta().custom_metadata_map["sample_rate"])


def onnx_score(path):
    samples, rate = soundfile.read(path, dtype="float32")
    (score,) = session.run(["score"], {"waveform": soxr.resample(samples, rate, graph_rate)})
    return score.item()


# %%
# Both give the same scores, as one simulated heart's murmur grows.

screener, effects = chestlab.load_model("chestlab:murmur"), [0, 0.25, 0.5, 0.75, 1, 1.25, 1.5, 2]
hearts = [datasets.SimulatedHeart(subjects=1, prevalence=1, effect=effect) for effect in effects]
paths = [heart.read().recordings[0].path for heart in hearts]

figure, axes = plt.subplots(figsize=(6, 3.4), layout="constrained")
axes.plot(effects, [screener.predict(path).score for path in paths], label="chestlab")
axes.plot(effects, [onnx_score(path) for path in paths], "o", label="onnxruntime")
axes.set(title="A simulated heart", xlabel="strength of the murmur", ylabel="score", ylim=(0, 1.03))
axes.legend(frameon=False)
figure.savefig("scores.png")
