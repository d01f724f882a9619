"""A network's files, in a folder or on the Hugging Face Hub. Only JSON and safetensors are ever read."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any, Literal, NamedTuple

from chestlab.errors import InputError
from chestlab.files import digest
from chestlab.revisions import content_digest

_CONFIG, _WEIGHTS, _SHARDS = "config.json", "model.safetensors", "model.safetensors.index.json"
_PREPROCESSOR, _PROCESSOR = "preprocessor_config.json", "processor_config.json"
_DOWNLOADED = [_CONFIG, _PREPROCESSOR, _PROCESSOR, _WEIGHTS, _SHARDS, "model-*-of-*.safetensors"]
_HUB_NAME = re.compile(r"\w[\w.-]*(/[\w.-]+)?")


class Architecture(NamedTuple):
    """All that it takes to build a network again, but for its weights."""

    config: dict[str, Any]
    preprocessor: dict[str, Any] | None = None

    @property
    def family(self) -> Literal["timm", "whisper", "transformers"]:
        if "architecture" in self.config:
            return "timm"
        return "whisper" if self.config.get("model_type") == "whisper" else "transformers"


@dataclass(frozen=True)
class Checkpoint:
    folder: Path
    setting: str  # how messages name it
    commit: str | None = None

    @property
    def architecture(self) -> Architecture:
        bare = Architecture(_read(self.folder / _CONFIG))
        return (
            bare._replace(preprocessor=preprocessor_in(self.folder))
            if bare.family == "transformers"
            else bare
        )

    @property
    def weights(self) -> list[Path]:
        if (self.folder / _WEIGHTS).exists() or not (self.folder / _SHARDS).exists():
            return [self.folder / _WEIGHTS]
        shards = set(_read(self.folder / _SHARDS).get("weight_map", {}).values())
        return sorted(self.folder / name for name in shards if name.endswith(".safetensors"))

    @property
    def checksum(self) -> str:
        return digest(self.architecture, [content_digest(file) for file in self.weights])

    @property
    def has_weights(self) -> bool:
        return bool(self.weights) and all(file.exists() for file in self.weights)


def find_checkpoint(
    name: str, revision: str | None, *, key: str, wanted: str = "a checkpoint", extra: str = "encoders"
) -> Checkpoint:
    """A name on the Hub is downloaded once, and needs no network after that."""
    setting, folder = f"{key}={name}", Path(str(name)).expanduser()
    if folder.is_dir():
        checkpoint = Checkpoint(folder.absolute(), setting)
    elif folder.exists() or not _HUB_NAME.fullmatch(str(name)):
        raise InputError(f"{setting} is neither a folder here nor a name on the Hugging Face Hub.")
    else:
        checkpoint = _downloaded(str(name), revision, setting, extra)
    if not (checkpoint.folder / _CONFIG).exists():
        raise InputError(f"{setting} is not {wanted}: it has no {_CONFIG}. Make one with save_pretrained().")
    if not checkpoint.has_weights:
        raise InputError(
            f"{setting} has no {_WEIGHTS}, and chestlab reads no pickle such as pytorch_model.bin. Name a "
            "revision that has safetensors (the Hub offers many as refs/pr/N) or, if you trust it, load it "
            "yourself and write a folder with save_pretrained()."
        )
    return checkpoint


def preprocessor_in(folder: Path) -> dict[str, Any] | None:
    """The settings of the feature extractor that turns sound into a network's input."""
    if (folder / _PREPROCESSOR).exists():
        return _read(folder / _PREPROCESSOR)
    return _read(folder / _PROCESSOR).get("feature_extractor") if (folder / _PROCESSOR).exists() else None


@contextmanager
def needing_extra(extra: str) -> Iterator[None]:
    """For the import of a package that is not always installed."""
    try:
        yield
    except ImportError as error:
        raise InputError(
            f"This needs the package {error.name}: in chestlab's folder, pip install '.[{extra}]'."
        ) from error


@lru_cache
def _downloaded(name: str, revision: str | None, setting: str, extra: str) -> Checkpoint:
    with needing_extra(extra):
        import huggingface_hub as hub
    with suppress(ValueError):  # a malformed name, which the download reports
        if isinstance(config := hub.try_to_load_from_cache(name, _CONFIG, revision=revision), str):
            cached = Checkpoint(Path(config).parent, setting, Path(config).parent.name)
            architecture = cached.architecture
            if cached.has_weights and (architecture.preprocessor or architecture.family != "transformers"):
                return cached
    try:
        folder = Path(hub.snapshot_download(name, revision=revision, allow_patterns=_DOWNLOADED))
    except Exception as error:  # the hub's client raises its HTTP library's types, which vary by version
        raise InputError(
            f"{setting} is no folder here, and cannot be downloaded ({str(error).splitlines()[0]}). Check "
            "the network and the name, such as facebook/wav2vec2-base-960h or timm/resnet18.a1_in1k, or "
            f"name a folder with the model's {_CONFIG} and {_WEIGHTS}."
        ) from error
    return Checkpoint(folder, setting, folder.name)


def _read(file: Path) -> dict[str, Any]:
    try:
        return dict(json.loads(file.read_bytes()))
    except (OSError, TypeError, ValueError) as error:
        raise InputError(f"{file} is damaged ({error}). Copy or download it again.") from error
