"""What the learned segmenters share: their weights, and knowing what those were trained on."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import ClassVar, Self

from chestlab.errors import InputError
from chestlab.files import file_digest
from chestlab.neural.ensemble import WEIGHTS_VERSIONS, Ensemble, load_ensemble, shipped_weights
from chestlab.segmenters.trained_on import Sound, read_sounds


@dataclass(frozen=True, kw_only=True)
class LearnedSegmenter:
    """A segmenter that runs an ensemble of frame classifiers.

    Parameters
    ----------
    weights_version
        Which of the weights that ship, each with the decoder that it was released with. A screener that
        was saved without this setting has version 1.
    weights
        A file from ``python -m chestlab.experiment.rebuild``, in place of the one that ships.
    member
        Use only this member of the ensemble, counted from 0. It is quicker and a little worse.
    """

    weights_version: int = 2
    weights: str | None = None
    member: int | None = None

    net: ClassVar[str]
    decoder_version: ClassVar[int] = 1
    former_settings: ClassVar[dict[str, int]] = {"weights_version": 1}

    def __post_init__(self) -> None:
        if type(self.weights_version) is not int or self.weights_version not in WEIGHTS_VERSIONS:
            raise InputError(
                f"segmenter.weights_version is {self.weights_version!r}; set it to one of "
                f"{WEIGHTS_VERSIONS}. A model that names a later one needs a later chestlab."
            )
        count = len(self.ensemble.members)
        if self.member is not None and (type(self.member) is not int or not 0 <= self.member < count):
            raise InputError(f"segmenter.member is {self.member!r}; set it to 0 to {count - 1}, or to null.")

    @property
    def ensemble(self) -> Ensemble:
        return load_ensemble(self.weights_file, self.net)

    @property
    def version(self) -> str:
        """Changes with the weights, so that no cache outlives them."""
        return f"{self.decoder_version}-{file_digest(self.weights_file)}"

    def held_out(self) -> dict[str, Self]:
        """By each training recording's file stem, this segmenter with only the member that missed it."""
        members = (replace(self, member=number) for number in range(len(self.ensemble.members)))
        folds = zip(members, self.ensemble.held_out, strict=True)
        return {stem: member for member, stems in folds for stem in stems}

    def training_sounds(self) -> dict[str, Sound]:
        """What each of those recordings held, so that it is known under any name."""
        return read_sounds(self.weights_file)

    @property
    def weights_file(self) -> Path:
        shipped = shipped_weights(self.net, self.weights_version)
        return shipped if self.weights is None else Path(str(self.weights)).expanduser()
