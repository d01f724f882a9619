"""Promises, and the list of those that a component breaks."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np


class BreachError(Exception):
    """What a component did, where it should have done otherwise."""


class Contract:
    """Checks every promise, so that one run names all that is wrong."""

    def __init__(self) -> None:
        self.broken: list[str] = []
        self.first_error: Exception | None = None

    @contextmanager
    def promise(self, text: str, *, cure: str) -> Iterator[None]:
        """Any exception inside it breaks the promise."""
        try:
            yield
        except BreachError as breach:
            self.broken.append(f"It must {text}, but {breach}. {cure}")
        except Exception as error:
            self.first_error = self.first_error or error
            self.broken.append(f"It must {text}, but it raised {error!r:.300}. {cure}")


def require(condition: object, otherwise: str) -> None:
    if not condition:
        raise BreachError(otherwise)


def same(first: Any, second: Any) -> bool:
    """Whether two arrays, or lists of arrays or events, agree but for rounding."""
    if isinstance(first, list | tuple) and isinstance(second, list | tuple):
        return len(first) == len(second) and all(map(same, first, second))
    if first is None or second is None or isinstance(first, str) or isinstance(second, str):
        return type(first) is type(second) and first == second
    return np.shape(first) == np.shape(second) and np.allclose(first, second, 1e-4, 1e-5, equal_nan=True)
