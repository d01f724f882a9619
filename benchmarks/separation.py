"""How well the breath segmenter recovers the lung sound from two-channel mixes of HLS-CMDS sources."""

import numpy as np
from timing import corpora

from chestlab.audio import Audio, read_audio
from chestlab.datasets import HlsCmds
from chestlab.segmenters import Breath


def si_sdr(estimate, truth):
    """The scale-invariant signal-to-distortion ratio in dB (Le Roux et al. 2019)."""
    estimate, truth = estimate - estimate.mean(), truth - truth.mean()
    target = truth * (estimate @ truth) / (truth @ truth)
    return 10 * np.log10(np.sum(target**2) / np.sum((estimate - target) ** 2))


def main():
    root, rng = str(corpora() / "hls_cmds"), np.random.default_rng(0)
    lungs, hearts = (HlsCmds(root=root, part=part).read().recordings for part in ("mix_lung", "mix_heart"))
    before, after, swapped = [], [], 0
    for pair in zip(lungs, hearts, strict=True):
        lung, heart = (read_audio(recording.path) for recording in pair)
        mixing = np.array([[1, rng.uniform(0.3, 0.8)], [rng.uniform(0.3, 0.8), 1]], np.float32)
        channels = rng.permutation(mixing) @ np.array([lung.samples, heart.samples])
        found = Breath().source(Audio(channels.mean(axis=0), lung.rate, channels)).samples
        before.append(max(si_sdr(channel, lung.samples) for channel in channels))
        after.append(si_sdr(found, lung.samples))
        swapped += si_sdr(found, heart.samples) > after[-1]
    print(f"| SI-SDR of the lung sound in {len(after)} mixes | median | quartiles | least |")
    for name, scores in (("the better channel", before), ("after ICA", after)):
        least, low, median, high = np.quantile(scores, [0, 0.25, 0.5, 0.75])
        print(f"| {name} | {median:.1f} dB | {low:.1f} to {high:.1f} dB | {least:.1f} dB |")
    print(f"The heart was taken for the lung in {swapped}.")


if __name__ == "__main__":
    main()
