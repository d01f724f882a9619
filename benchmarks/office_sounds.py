"""In how many clips of each kind of office sound (DCASE 2016, task 2) cough_net finds a cough.

Usage: python benchmarks/office_sounds.py FOLDER, whose files are named by kind, as in ``knock001.wav``.
"""

import sys
from pathlib import Path

import pandas as pd

from chestlab.audio import AUDIO_SUFFIXES, read_audio
from chestlab.segmenters import CoughNet

rows = []
for file in sorted(Path(sys.argv[1]).iterdir()):
    if file.suffix in AUDIO_SUFFIXES:
        audio = read_audio(file)
        found = {f"version {k}": bool(CoughNet(weights_version=k).find(audio)) for k in (1, 2)}
        rows.append({"kind": file.stem.rstrip("0123456789"), "clips": 1, **found})
counts = pd.DataFrame(rows).groupby("kind").sum()
counts.loc["all but coughs"] = counts.drop("cough", errors="ignore").sum()
print(counts.to_string())
