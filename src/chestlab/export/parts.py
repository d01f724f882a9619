"""Finding how a part of a pipeline is exported, or refusing it by name."""

from collections.abc import Mapping
from typing import TypeVar

from chestlab.errors import InputError

Converter = TypeVar("Converter")


def converter_of(part: object, converters: Mapping[str, Converter]) -> Converter | None:
    """By the name of one of our own classes. A subclass may compute anything, so it has none."""
    return converters.get(type(part).__name__) if type(part).__module__.startswith("chestlab.") else None


def refusal(group: str, part: object, reason: str) -> InputError:
    return InputError(
        f"The {group} {type(part).__name__} cannot be exported: {reason}. Train with another {group}, or "
        "hand over the model's folder, which serves any pipeline."
    )


def unknown(group: str, part: object, converters: Mapping[str, object]) -> InputError:
    return refusal(group, part, f"those that can are {', '.join(sorted(converters))}")
