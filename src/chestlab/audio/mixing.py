"""Decoded frames to one recording, holding each sample once."""

import av
import numpy as np

from chestlab import limits
from chestlab.audio.clips import Audio

_BLOCK = 2**15
# 256 MB: eleven minutes of 48 kHz stereo, and two hours from a two-channel stethoscope at 4 kHz.
MAX_SEPARATE_SAMPLES = 64_000_000


class Mixer:
    """Collects frames at the first one's rate, even if the stream changes its form on the way."""

    def __init__(self) -> None:
        self.rate = 0
        self._form: tuple[int, str, str] | None = None
        self._resampler: av.AudioResampler | None = None
        # A bytearray grows in place, where joining a list of blocks would need twice the memory.
        self._mono = bytearray()
        self._interleaved: bytearray | None = bytearray()
        self._width = 0
        self._channels_differ = False

    def add(self, frame: av.AudioFrame) -> None:
        form = (frame.rate, frame.layout.name, frame.format.name)
        if form != self._form:
            self._convert(None)
            self.rate, self._form = self.rate or frame.rate, form
            self._resampler = av.AudioResampler("flt", frame.layout, self.rate, frame_size=_BLOCK)
        frame.pts = None  # only the order counts, and recorders write odd timestamps
        self._convert(frame)

    def finish(self) -> Audio:
        self._convert(None)
        mono = np.frombuffer(self._mono, np.float32)
        if self._interleaved is None or not self._channels_differ:
            return Audio(mono, self.rate)
        channels = np.frombuffer(self._interleaved, np.float32).reshape(-1, self._width).T.copy()
        if mono.max() < mono.min() + 2 * limits.SILENT_PEAK:  # a microphone wired in opposite phase
            mono = channels[0]
        return Audio(mono, self.rate, channels)

    def _convert(self, frame: av.AudioFrame | None) -> None:
        for converted in self._resampler.resample(frame) if self._resampler else ():
            # Adding zero turns -0.0 into 0.0, so that a float file has the digest of its integer form.
            with np.errstate(invalid="ignore", over="ignore"):  # such samples are refused by the reader
                self._keep(converted.to_ndarray().reshape(converted.samples, -1) + np.float32(0))

    def _keep(self, block: np.ndarray) -> None:
        self._width = self._width or block.shape[1]
        if self._interleaved is not None:
            too_many = len(self._interleaved) > 4 * MAX_SEPARATE_SAMPLES
            if self._width == 1 or self._width != block.shape[1] or too_many:
                self._interleaved = None
            else:
                self._interleaved.extend(block.data)
        mono, *others = block.T
        if not all(np.array_equal(mono, other) for other in others):
            self._channels_differ = True
            mono = sum(others, mono) / np.float32(block.shape[1])
        self._mono.extend(np.ascontiguousarray(mono).data)
