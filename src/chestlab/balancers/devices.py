"""Training on each recording as other devices might have made it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from chestlab.audio.devices import EFFECTS, RandomDevice
from chestlab.balancers.base import Examples, Waveforms
from chestlab.errors import AudioError, InputError, require_choice, require_whole

_ATTEMPTS = 4


@dataclass(frozen=True, kw_only=True)
class Devices:
    """Adds copies of every segment through simulated devices, so that a device says nothing of the class.

    It leaves the classes' shares as they are. A copy keeps its segment's times, and so its annotations.

    Parameters
    ----------
    effects
        Any of ``stethoscope``, ``phone``, ``noise``, ``gain`` and ``codec``. Each copy of a recording gets
        about half of them, with settings drawn at random.
    copies
        Of each recording.
    """

    effects: Sequence[str] = ("stethoscope", "noise", "gain", "codec")
    copies: int = 2

    def __post_init__(self) -> None:
        require_whole("balancer", 1, copies=self.copies)
        if isinstance(self.effects, str) or not self.effects:
            raise InputError(f"balancer.effects is {self.effects!r}; list some, such as [phone,codec].")
        for effect in self.effects:
            require_choice("An item of balancer.effects", effect, EFFECTS)

    def balance(self, examples: Examples, *, waveforms: Waveforms, seed: int) -> Examples:
        rows = np.tile(np.argsort(examples.origins, kind="stable"), self.copies)
        copies = np.arange(self.copies).repeat(len(examples.origins))
        features = [
            self._featurised(waveforms, int(origin), seed, int(copy))
            for origin, copy in zip(examples.origins[rows], copies, strict=True)
        ]
        extended = examples.extend(features, examples.labels[rows])
        return replace(extended, origins=np.concatenate([examples.origins, examples.origins[rows]]))

    def _featurised(self, waveforms: Waveforms, origin: int, seed: int, copy: int) -> np.ndarray:
        """A copy that cannot be judged, such as one made too quiet, is drawn again."""
        for attempt in range(_ATTEMPTS):
            try:
                return waveforms.rerecorded(origin, RandomDevice(tuple(self.effects), (seed, copy, attempt)))
            except AudioError as error:
                reason = error
        raise InputError(
            f"Through {_ATTEMPTS} simulated devices, a segment has no features ({reason.status}). Leave "
            "gain or stethoscope out of balancer.effects."
        )
