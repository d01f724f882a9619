"""The hysteresis segmenter, the tensor and the Choi-Williams features, each beside its plain reference."""

import librosa
import numpy as np
from hysteresis_peer import hysteresis_loop
from timing import corpora, seconds, show

from chestlab.audio import Audio, read_audio
from chestlab.dsp.choi_williams import distribution
from chestlab.representations import ChoiWilliams, Spectral
from chestlab.representations.choi_williams import RATE, features_of
from chestlab.segmenters import Hysteresis


def three_librosa_calls(clip: Audio) -> np.ndarray:
    shared = {"y": clip.samples, "sr": clip.rate, "n_fft": 2048, "hop_length": 512}
    mel = librosa.power_to_db(librosa.feature.melspectrogram(**shared, n_mels=33))
    return np.stack(
        [librosa.feature.mfcc(**shared, n_mfcc=33), mel, librosa.feature.chroma_stft(**shared, n_chroma=33)]
    )


def from_full_distribution(clip: Audio) -> np.ndarray:
    full = distribution(clip.samples)
    return features_of(full.sum(axis=0), full.sum(axis=1))


def compare(measure, clips, ours, peer, *, peer_name, target):
    """Time both on the same clips, which are already at the method's sample rate."""

    def once(work):
        return seconds(lambda: [work(clip) for clip in clips], repeats=1) / len(clips)

    # Taking turns spreads any other load over both, and the first turn warms them up.
    mine, theirs = np.min([(once(ours), once(peer)) for _ in range(4)], axis=0)
    show(
        measure,
        ours=f"{1e3 * mine:.2f} ms",
        peer=f"{1e3 * theirs:.1f} ms, {peer_name}",
        ratio=theirs / mine,
        target=target,
    )


def main() -> None:
    labelled = sorted((corpora() / "cough_events" / "Data").glob("*.txt"))[:40]
    recordings = [
        read_audio(next(f for f in file.parent.glob(f"{file.stem}.*") if f != file)) for file in labelled
    ]
    hysteresis, tensor = Hysteresis(), Spectral(parts=["mfcc", "mel", "chroma"], layout="channels")
    onsets = [(audio, event.start) for audio in recordings for event in hysteresis.find(audio)]

    def at(rate, clips):
        return [Audio(clip.at(rate), rate) for clip in clips]

    def coughs(length):
        return [
            audio.cut(start, start + length) for audio, start in onsets if start + length < audio.duration
        ]

    compare(
        "`hysteresis`, a recording",
        at(hysteresis.rate, recordings),
        hysteresis.find,
        lambda audio: hysteresis_loop(audio.samples, hysteresis),
        peer_name="a Python loop over samples",
        target="30",
    )
    for name, clips in [("a cough of 0.93 s", coughs(0.93)), ("a recording", recordings)]:
        compare(
            f"`tensor`, {name}",
            at(tensor.rate, clips),
            tensor.extract,
            three_librosa_calls,
            peer_name="three librosa calls",
            target="4",
        )
    compare(
        "`choi_williams`, a cough",
        at(RATE, coughs(0.6)[:3]),
        ChoiWilliams().extract,
        from_full_distribution,
        peer_name="from the full distribution",
        target="50",
    )


if __name__ == "__main__":
    main()
