"""Log-mel frames of lung sounds at two resolutions, as lung_net takes them."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy.signal import firwin

from chestlab.audio import Audio
from chestlab.dsp.equalising import equalised
from chestlab.kinds import Kind
from chestlab.neural.lung_frames import BRIEF_BANDS, FINE_BANDS, RATE, lung_power

RUMBLE_FILTER = firwin(255, 45, pass_zero=False, fs=RATE).astype(np.float32)
_USUAL_POWER = 5e-4  # of a band, after `equalised`
_FLOOR = 0.01  # of the usual power


@dataclass(frozen=True, kw_only=True)
class LungMel:
    """Log10 power from 60 Hz to 1.4 kHz, 50 times a second, relative to the recording's usual spectrum.

    Each frame has 48 bands from a window of 64 ms, for wheezes, and the peak and trough of 8 bands over
    windows of 8 ms, for crackles.

    Examples
    --------
    >>> import numpy as np
    >>> from chestlab import Audio, representations
    >>> noise = Audio(np.random.default_rng(0).normal(0, 0.1, 8000).astype("float32"), 8000)
    >>> lung_mel = representations.LungMel()
    >>> lung_mel.extract(lung_mel.prepare(noise)).shape
    (64, 51)
    """

    kind: ClassVar[Kind] = "sequence"

    def feature_names(self) -> list[str]:
        brief = [f"{extreme}_{band}" for band in range(BRIEF_BANDS) for extreme in ("peak", "trough")]
        return [f"mel_{band}" for band in range(FINE_BANDS)] + brief

    def prepare(self, recording: Audio) -> Audio:
        """Take out the stethoscope's gain and colour. One breath is too short to tell them from a wheeze."""
        samples, reach = recording.at(RATE), len(RUMBLE_FILTER) // 2
        if len(samples):
            # Some stethoscopes' rumble would leak into every band. Unlike an FFT, this keeps silence silent.
            samples = np.convolve(samples, RUMBLE_FILTER)[reach:-reach]
        return Audio(equalised(samples, 128), RATE)

    def extract(self, clip: Audio) -> np.ndarray:
        return np.ascontiguousarray(np.log10(lung_power(clip.at(RATE)) / _USUAL_POWER + _FLOOR).T)
