"""The shapes that features take. Time is always the last axis."""

from typing import Literal, TypeAlias

import numpy as np

Kind: TypeAlias = Literal["vector", "sequence", "image"]
"""One clip's features: ``(values,)``, ``(values, frames)`` or ``(channels, rows, frames)``."""

Features: TypeAlias = np.ndarray | list[np.ndarray]
"""Many clips' features: vectors and images are stacked; sequences differ in length and stay a list."""
