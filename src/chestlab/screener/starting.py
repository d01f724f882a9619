"""The trained screener whose weights a model's ``start_from`` names."""

from pathlib import Path

from chestlab import shipped
from chestlab.components import describe
from chestlab.errors import InputError
from chestlab.representations.base import Representation
from chestlab.screener.screener import Screener
from chestlab.screener.storage import load_screener


def starting_screener(model: object, representation: Representation) -> Screener | None:
    """None for a model that starts from nothing. One that has a start takes its model as ``fit(start=)``."""
    if (reference := getattr(model, "start_from", None)) is None:
        return None
    name = str(reference)
    folder = shipped.folder_of(name) if name.startswith(shipped.PREFIX) else Path(name).expanduser()
    if not folder.is_dir():
        raise InputError(
            f"model.start_from is {name}, which is no folder. Name a model's folder, or chestlab:murmur."
        )
    start = load_screener(folder)
    if not isinstance(theirs := start.heads[0].classifier.model, type(model)):
        raise InputError(
            f"model.start_from names a {type(theirs).__name__}, which a {type(model).__name__} cannot "
            "start from. Name a model of its own kind, or set it to null."
        )
    if (features := describe(start.extractor.representation)) != describe(representation):
        raise InputError(f"{name} was trained on other features. Set the representation to {features}.")
    return start
