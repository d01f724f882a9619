"""The memory that decoding an hour takes, and the time that an audit takes."""

import resource
import sys
import tempfile
from contextlib import chdir

import numpy as np
import soundfile
from timing import corpora, seconds

from chestlab.audio import read_audio
from chestlab.datasets import Covid19Cough
from chestlab.evaluation.audit import audit
from chestlab.screener.cache import Cache

RATE = 48_000


def peak_megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def main():
    dataset = Covid19Cough(root=str(corpora() / "covid19_cough"))
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        second = np.random.default_rng(0).integers(-9000, 9000, (RATE, 2), np.int16)
        with soundfile.SoundFile("hour.wav", "w", RATE, 2) as file:
            for _ in range(3600):
                file.write(second)
        before = peak_megabytes()
        taken = seconds(lambda: read_audio("hour.wav"), repeats=1)
        print(f"An hour of 48 kHz stereo decodes in {taken:.1f} s and {peak_megabytes() - before:.0f} MB.")

        cold, warm = (seconds(lambda: audit(dataset, Cache.of_workspace()), repeats=n) for n in (1, 3))
        print(f"An audit of covid19_cough takes {cold:.1f} s at first, and {warm:.2f} s from the cache.")


if __name__ == "__main__":
    main()
