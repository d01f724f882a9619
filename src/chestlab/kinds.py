"""The shapes that features take. Time is always the last axis."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal, Protocol, TypeAlias, runtime_checkable

import numpy as np

Kind: TypeAlias = Literal["vector", "sequence", "image", "bundle"]
"""One clip's features: ``(values,)``, ``(values, frames)`` or ``(channels, rows, frames)``.

A bundle holds one of those for each representation of an ensemble.
"""


@dataclass(frozen=True)
class Deferred:
    """One clip's features, read anew whenever NumPy asks for them."""

    read: Callable[[], np.ndarray]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> np.ndarray:
        return np.asarray(self.read(), dtype)


Clip: TypeAlias = np.ndarray | Deferred


class ImageStack(np.lib.mixins.NDArrayOperatorsMixin):
    """Stands for a stacked array of images, and holds none: indexing reads only those that are asked for.

    Any other use, as by a balancer that mixes rows, reads them all.
    """

    def __init__(self, clips: Sequence[Clip]) -> None:
        self.clips = clips

    @property
    def shape(self) -> tuple[int, ...]:
        return (len(self), *np.shape(self.clips[0]))

    def __len__(self) -> int:
        return len(self.clips)

    def __getitem__(self, index: Any) -> np.ndarray:
        if isinstance(index, tuple):
            return np.asarray(np.asarray(self)[index])
        rows = np.arange(len(self))[index]
        images = [np.asarray(self.clips[row], np.float32) for row in np.ravel(rows)]
        return np.reshape(images, (*np.shape(rows), *np.shape(images[0] if images else self.clips[0])))

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> np.ndarray:
        return np.asarray(self[:], dtype)

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, /, *inputs: Any, **options: Any) -> Any:
        return getattr(ufunc, method)(
            *(np.asarray(x) if isinstance(x, ImageStack) else x for x in inputs), **options
        )

    def __iter__(self) -> Iterator[np.ndarray]:
        return map(np.asarray, self.clips)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name == "clips":
            raise AttributeError(name)
        return getattr(np.asarray(self), name)


Features: TypeAlias = np.ndarray | list[np.ndarray] | ImageStack
"""Many clips' features: vectors and images are stacked; sequences differ in length and stay a list."""


def take_rows(features: Features, rows: np.ndarray) -> Features:
    if isinstance(features, ImageStack):
        return ImageStack([features.clips[row] for row in rows])
    return [features[row] for row in rows] if isinstance(features, list) else features[rows]


def append_rows(features: Features, more: Sequence[np.ndarray] | np.ndarray) -> Features:
    if isinstance(features, ImageStack):
        return ImageStack([*features.clips, *more])
    return [*features, *more] if isinstance(features, list) else np.concatenate([features, more])


@runtime_checkable
class Unscaled(Protocol):
    """A model or representation whose ``unscaled`` is True keeps the features from being standardised."""

    unscaled: bool


def is_unscaled(component: object) -> bool:
    return isinstance(component, Unscaled) and component.unscaled
