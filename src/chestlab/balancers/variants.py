"""Balancing with new sound: which segments get a variant, and how each is seeded."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from chestlab.audio import Audio
from chestlab.balancers.base import Examples, Waveforms
from chestlab.errors import AudioError, InputError, require_choice, require_whole

_ATTEMPTS = 4


@dataclass(frozen=True)
class Draw:
    """The randomness of one variant. It is the same in every fold, so the variant's features are cached."""

    seed: int
    clip_digest: str
    copy: int

    def generator(self) -> np.random.Generator:
        return np.random.default_rng([self.seed, int(self.clip_digest, 16), self.copy])

    def one_of(self, options: float | list[float] | tuple[float, ...]) -> float:
        """A clip's copies take the options in turn, so that none repeats before all are used."""
        choices = np.atleast_1d(options)
        first = np.random.default_rng([self.seed, int(self.clip_digest, 16)]).integers(len(choices))
        return float(choices[(first + self.copy) % len(choices)])


Vary = Callable[[Audio, int, Draw], Audio]
"""Makes a variant of a clip that has the given label."""


@dataclass(frozen=True, kw_only=True)
class VariantBalancer:
    """The settings that balancers of waveforms share.

    Parameters
    ----------
    classes
        ``minority`` adds variants to the smaller classes until all are equal. ``both`` also replaces
        segments of the larger classes by their variants, so that each class holds the same share of
        them and a model gains nothing by recognising one.
    extra_copies
        After that, add this many times its size in variants to each class: plain augmentation.
    """

    classes: str = "minority"
    extra_copies: int = 0

    def __post_init__(self) -> None:
        require_choice("balancer.classes", self.classes, ("minority", "both"))
        require_whole("balancer", 0, extra_copies=self.extra_copies)

    def _plan(self, examples: Examples, seed: int) -> tuple[np.ndarray, Counter[int]]:
        """The rows that stay, and how many variants each row gives."""
        sizes = np.bincount(examples.labels, minlength=2)
        if not sizes.all():
            raise InputError(f"A training fold has no segment of class {sizes.argmin()}. Add subjects of it.")
        # A segment keeps its place in line from fold to fold, so folds mostly ask for the same variants.
        line = np.argsort(np.random.default_rng(seed).random(examples.origins.max() + 1)[examples.origins])
        kept, copies = [], Counter[int]()
        for label, size in enumerate(sizes):
            rows = line[examples.labels[line] == label]
            replaced = size - sizes.min() if self.classes == "both" else 0
            wanted = (1 + self.extra_copies) * sizes.max() - size + replaced
            kept.append(rows[replaced:])
            copies.update(np.resize(rows, wanted).tolist())
        return np.sort(np.concatenate(kept)), copies

    def _with_variants(self, examples: Examples, waveforms: Waveforms, seed: int, vary: Vary) -> Examples:
        kept, copies = self._plan(examples, seed)
        features, labels = [], []
        for row in sorted(copies, key=lambda row: examples.origins[row]):
            clip, label = waveforms.clip(examples.origins[row]), int(examples.labels[row])
            features += _featurised(clip, label, copies[row], waveforms, seed, vary)
            labels += [label] * copies[row]
        return examples.take(kept).extend(features, np.array(labels, examples.labels.dtype))


def _featurised(
    clip: Audio, label: int, count: int, waveforms: Waveforms, seed: int, vary: Vary
) -> list[np.ndarray]:
    """Features of ``count`` variants. One that cannot be judged, such as after a gain near 0, is redrawn."""
    rows: list[np.ndarray] = []
    digest = clip.digest()
    for copy in range(_ATTEMPTS * count):
        try:
            rows.append(waveforms.featurise(vary(clip, label, Draw(seed, digest, copy))))
        except AudioError as error:
            reason = error
        if len(rows) == count:
            return rows
    raise InputError(
        f"The balancer's variants of a clip of {clip.duration:.2f} s have no features ({reason.status}), "
        "so the classes cannot be made equal. Choose milder balancer settings, or balancer=ros."
    )
