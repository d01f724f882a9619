"""One sound, saved in many forms."""

import io

import av
import numpy as np
import soundfile


def sound(seconds=1.5, rate=16_000, seed=0):
    """Bursts of coloured noise, on the steps of 16-bit audio."""
    rng = np.random.default_rng(seed)
    time = np.arange(round(seconds * rate)) / rate
    noise = np.convolve(rng.standard_normal(len(time)), np.hanning(9), "same") * np.sin(5 * time) ** 2
    return (np.round(noise / np.abs(noise).max() * 16_000) / 32_768).astype(np.float32)


def by_libsndfile(samples, rate=16_000, format="WAV", subtype="PCM_16"):
    file = io.BytesIO()
    soundfile.write(file, samples, rate, subtype, format=format)
    return file.getvalue()


def by_ffmpeg(samples, rate, container, codec, *, to_rate=None, bit_rate=None, **options):
    file = io.BytesIO()
    with av.open(file, "w", container, options=options) as output:
        layout = "mono" if samples.ndim == 1 else "stereo"
        stream = output.add_stream(codec, to_rate or rate, layout=layout)
        if bit_rate:
            stream.codec_context.bit_rate = bit_rate
        frame = av.AudioFrame.from_ndarray(samples.astype(np.float32).reshape(1, -1), "flt", layout)
        frame.rate, frame.pts = rate, 0
        output.mux([*stream.encode(frame), *stream.encode(None)])
    return file.getvalue()
