"""The speed of heart_net and cough_net on one core, against the length of the recordings."""

from threadpoolctl import threadpool_limits
from timing import corpora, seconds, show

from chestlab.audio import read_audio
from chestlab.datasets import Circor, CoughEvents
from chestlab.segmenters import CoughNet, HeartNet

for segmenter, corpus, target in ((HeartNet(), Circor, "200"), (CoughNet(), CoughEvents, "")):
    recordings = corpus(root=str(corpora() / corpus.corpus)).read().recordings[:20]
    sounds = [read_audio(recording.path) for recording in recordings]
    duration = sum(audio.duration for audio in sounds)
    with threadpool_limits(1):
        taken = seconds(lambda segmenter=segmenter, sounds=sounds: list(map(segmenter.find, sounds)))
    show(
        f"`{segmenter.net}`, {len(sounds)} recordings of {corpus.corpus}",
        ours=f"{taken:.2f} s",
        peer=f"real time, {duration:.0f} s",
        ratio=duration / taken,
        target=target,
    )
