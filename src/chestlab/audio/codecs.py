"""What a lossy codec does to a recording."""

import io

import av
import numpy as np
from scipy.signal import correlate

from chestlab.audio.clips import Audio
from chestlab.audio.decoding import read_audio

_CONTAINERS = {"libopus": "ogg", "libmp3lame": "mp3"}
_EFFORT = {"libopus": "2", "libmp3lame": "7"}  # quick settings, as a phone's are
_MOST_DELAY = 1152  # samples: an MP3 frame
CODECS = tuple(_CONTAINERS)


def transcoded(audio: Audio, codec: str, bits_per_second: int) -> np.ndarray:
    """The samples after encoding and decoding, at their own rate and of their own length."""
    rate = 8000 if audio.rate <= 8000 else 16_000 if audio.rate <= 16_000 else 24_000
    samples = np.clip(audio.at(rate), -1, 1)
    frame = av.AudioFrame.from_ndarray(samples[np.newaxis], "flt", "mono")
    frame.rate = rate
    with av.open(file := io.BytesIO(), "w", format=_CONTAINERS[codec]) as container:
        stream = container.add_stream(codec, rate, {"compression_level": _EFFORT[codec]}, layout="mono")
        assert isinstance(stream, av.AudioStream)
        stream.bit_rate = bits_per_second
        container.mux([*stream.encode(frame), *stream.encode(None)])
    coded = read_audio(file.getvalue()).at(rate)
    # Some versions of FFmpeg leave a part of the codec's delay out of the file's header.
    delay = correlate(coded, samples)[len(samples) - 1 :][:_MOST_DELAY].argmax()
    decoded = Audio(coded[delay:], rate).at(audio.rate)[: len(audio.samples)]
    return np.pad(decoded, (0, len(audio.samples) - len(decoded)))
