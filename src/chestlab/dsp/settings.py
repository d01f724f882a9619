"""Checks on the numbers that set up signal processing."""

import math

from chestlab.errors import InputError


def require_between(group: str, low: float, high: float = math.inf, /, **settings: object) -> None:
    """Refuse any of a group's settings that is not a number from ``low`` to ``high``."""
    bounds = f"of {low:g} or more" if high == math.inf else f"from {low:g} to {high:g}"
    for key, value in settings.items():
        if isinstance(value, bool) or not isinstance(value, int | float) or not low <= value <= high:
            raise InputError(f"{group}.{key} is {value!r}; set it to a number {bounds}.")


def require_whole(group: str, least: int, /, **settings: object) -> None:
    """Refuse any of a group's settings that is not a whole number of at least ``least``."""
    for key, value in settings.items():
        if isinstance(value, bool) or not isinstance(value, int) or value < least:
            raise InputError(f"{group}.{key} is {value!r}; set it to a whole number of {least} or more.")
