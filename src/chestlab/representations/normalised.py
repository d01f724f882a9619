"""Any representation, of recordings from which the device's gain or colour has been taken."""

from dataclasses import dataclass, replace

import numpy as np

from chestlab.audio import Audio
from chestlab.dsp.equalising import equalised
from chestlab.errors import require_choice
from chestlab.kinds import Kind, is_unscaled
from chestlab.representations.base import Named, Preparing, Representation

_DEVIATION = 0.05
_FRAME_SECONDS = 0.064


@dataclass(frozen=True)
class Normalised:
    """Normalises each recording as a whole, before its segments are cut.

    On the command line, every representation takes ``representation.normalise_recording=level``.

    Parameters
    ----------
    by
        ``level`` gives every recording one deviation. ``spectrum`` also flattens its mean log spectrum,
        which takes away a fixed filter, and with it whatever a disease does to the sound all the time.

    Examples
    --------
    >>> from chestlab import representations
    >>> representations.Normalised(representations.HeartMel(), "spectrum").kind
    'sequence'
    """

    representation: Representation
    by: str = "level"

    def __post_init__(self) -> None:
        require_choice("representation.normalise_recording", self.by, ("level", "spectrum"))

    @property
    def kind(self) -> Kind:
        return self.representation.kind

    @property
    def unscaled(self) -> bool:
        return is_unscaled(self.representation)

    def feature_names(self) -> list[str]:
        return self.representation.feature_names() if isinstance(self.representation, Named) else []

    def prepare(self, recording: Audio) -> Audio:
        if isinstance(self.representation, Preparing):
            recording = self.representation.prepare(recording)
        samples = recording.samples - recording.samples.mean()
        if self.by == "spectrum":
            samples = equalised(samples, round(_FRAME_SECONDS * recording.rate))
        # Digital silence is padding, and must not make the rest louder.
        sounding = samples[np.flatnonzero(np.diff(recording.samples))]
        scale = _DEVIATION / deviation if len(sounding) and (deviation := sounding.std()) else 1.0
        return replace(recording, samples=(samples * scale).astype(np.float32), channels=None)

    def extract(self, clip: Audio) -> np.ndarray:
        return self.representation.extract(clip)
