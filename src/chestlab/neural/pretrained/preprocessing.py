"""The feature extractors of transformers, which turn sound into a network's input."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from chestlab.neural.pretrained.checkpoint import needing_extra

with needing_extra("encoders"):
    import transformers

LONGEST_SECONDS = 30  # for a network that takes any length, since attention's memory grows as its square


class Preprocessor:
    def __init__(self, settings: Mapping[str, Any]) -> None:
        name = str(settings.get("feature_extractor_type"))
        kind: Any = getattr(transformers, name, None)
        is_for_audio = isinstance(kind, type) and issubclass(kind, transformers.SequenceFeatureExtractor)
        if not is_for_audio:
            raise ValueError(f"its feature_extractor_type, {name}, is none that transformers has for audio")
        self.extractor: Any = kind.from_dict(dict(settings))
        self.rate: int = self.extractor.sampling_rate

    @property
    def window(self) -> int:
        """The most samples that it takes. It would crop more, and CLAP's does so at random."""
        if isinstance(self.extractor, transformers.ASTFeatureExtractor):
            return 400 + 160 * (self.extractor.max_length - 1)
        known = (getattr(self.extractor, name, None) for name in ("nb_max_samples", "n_samples"))
        return int(next(filter(None, known), LONGEST_SECONDS * self.rate))

    def __call__(self, samples: np.ndarray) -> dict[str, np.ndarray]:
        """One clip as a batch of one, with the sound first."""
        given = self.extractor(samples, sampling_rate=self.rate, return_tensors="np")
        arrays = {name: given[name] for name in sorted(given, key=lambda name: not name.startswith("input_"))}
        return {
            name: own.astype(np.float32) if own.dtype.kind == "f" else own for name, own in arrays.items()
        }
