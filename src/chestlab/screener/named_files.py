"""Files that a pipeline's settings name, such as a segmenter's own weights, travel in its saved folder."""

import shutil
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from chestlab.components import TARGET
from chestlab.revisions import content_digest, loaded_path

MOST_BYTES = 5_000_000  # every run of a sweep holds its own copy


def copy_named_files(settings: Any, folder: Path) -> dict[str, str]:
    """Where in ``folder`` the copy of each file is, by the name that the settings give it."""
    copies = {}
    for name in _texts(settings):
        path = loaded_path(name, "")
        # With no suffix it is a word such as "mean", whatever files the workspace has.
        if path and path.suffix and path.stat().st_size <= MOST_BYTES and _stands_alone(path):
            copies[name] = f"files/{content_digest(path)[:8]}/{path.name}"
            (copy := folder / copies[name]).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, copy)
            if (sounds := path.with_suffix(".sounds.json")).exists():  # what a network was trained on
                shutil.copyfile(sounds, copy.with_name(sounds.name))
    return copies


def with_copies(settings: Any, copies: Mapping[str, str], folder: Path) -> Any:
    """The settings, naming the copies."""
    if isinstance(settings, dict):
        return {key: with_copies(value, copies, folder) for key, value in settings.items()}
    if isinstance(settings, list):
        return [with_copies(value, copies, folder) for value in settings]
    return str(folder.absolute() / copies[settings]) if settings in copies else settings


def _stands_alone(path: Path) -> bool:
    """A copy of an ONNX graph would lack the weights and settings that lie beside it."""
    from chestlab.neural.pretrained.onnx_encoder import (
        OnnxFile,  # scoring imports this module, and needs none
    )

    return path.suffix.lower() != ".onnx" or not (
        (onnx := OnnxFile(path, path.name)).preprocessor or onnx.data
    )


def _texts(settings: Any) -> Iterator[str]:
    if isinstance(settings, dict):
        settings = [value for key, value in settings.items() if key != TARGET]
    if isinstance(settings, list):
        for value in settings:
            yield from _texts(value)
    elif isinstance(settings, str):
        yield settings
