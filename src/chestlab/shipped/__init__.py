"""Trained screeners that come with chestlab. Each folder here is an ordinary model, ``chestlab:NAME``."""

from pathlib import Path

from chestlab.errors import InputError, suggest

PREFIX = "chestlab:"
FOLDER = Path(__file__).parent


def references() -> dict[str, Path]:
    """Each shipped model's folder, by its reference."""
    names = {config.relative_to(FOLDER).parts[0] for config in FOLDER.rglob("screener.json")}
    return {PREFIX + name: FOLDER / name for name in sorted(names)}


def folder_of(reference: str) -> Path:
    if reference not in (known := references()):
        advice = suggest(reference, known) if known else "This installation has none: install it again."
        raise InputError(f"chestlab ships no model {reference}. {advice}")
    return known[reference]
