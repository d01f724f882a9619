"""What chestlab says when input is wrong, and about every score."""

import difflib
import math
from collections.abc import Iterable
from numbers import Integral

DISCLAIMER = "chestlab is for research and is not a medical device."


class InputError(ValueError):
    """Bad input or settings. The message names the file or key, and the cure."""


class AudioError(InputError):
    """One recording cannot be judged. A batch reports its ``status`` and goes on."""

    def __init__(self, status: str, message: str) -> None:
        super().__init__(status, message)
        self.status = status

    def __str__(self) -> str:
        return str(self.args[1])


class IncompatibleError(InputError):
    """Options that cannot work together. A sweep skips the job and gives the reason."""


def nearest(word: str, options: Iterable[str]) -> str | None:
    """The option that ``word`` may be a typing error for."""
    return next(iter(difflib.get_close_matches(word, list(options), n=1)), None)


def suggest(word: str, options: Iterable[str]) -> str:
    """The end of a message about an unknown name: the nearest option, then all of them."""
    choices = sorted(options)
    guess = f"Did you mean '{near}'? " if (near := nearest(word, choices)) else ""
    more = ", ..." if len(choices) > 30 else ""
    return f"{guess}Choose from: {', '.join(choices[:30])}{more}."


def require_choice(key: str, value: object, options: Iterable[str]) -> None:
    """Refuse a setting that is none of its options."""
    choices = list(options)
    if value not in choices:
        raise InputError(f"{key} cannot be '{value}'. {suggest(str(value), choices)}")


def require_positive(group: str, **settings: object) -> None:
    """Refuse any of a group's settings that is not a number above zero."""
    for key, value in settings.items():
        if isinstance(value, bool) or not isinstance(value, int | float) or not value > 0:
            raise InputError(f"{group}.{key} is {value!r}; set it to a number above 0.")


def require_between(group: str, low: float, high: float = math.inf, /, **settings: object) -> None:
    """Refuse any of a group's settings that is not a number from ``low`` to ``high``."""
    bounds = f"of {low:g} or more" if high == math.inf else f"from {low:g} to {high:g}"
    for key, value in settings.items():
        if isinstance(value, bool) or not isinstance(value, int | float) or not low <= value <= high:
            raise InputError(f"{group}.{key} is {value!r}; set it to a number {bounds}.")


def require_whole(group: str, least: int, /, **settings: object) -> None:
    """Refuse any of a group's settings that is not a whole number of at least ``least``."""
    for key, value in settings.items():
        if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
            raise InputError(f"{group}.{key} is {value!r}; set it to a whole number of {least} or more.")
