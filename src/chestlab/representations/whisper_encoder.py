"""Whisper's encoder, for input of any length up to its 30 s.

transformers' own refuses all but 30 s, and takes longer to import than a short clip takes to encode.
"""

import json
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path

import numpy as np
import torch
from safetensors import SafetensorError, safe_open
from torch.nn import functional

from chestlab.errors import InputError


class Encoder:
    """The frozen encoder of a checkpoint in Hugging Face's layout, in float32 on the processor."""

    def __init__(self, config: Path, weights: Path) -> None:
        settings = json.loads(config.read_text(encoding="utf-8"))
        self.bands: int = settings["num_mel_bins"]
        self.depth: int = settings["encoder_layers"]
        self.width: int = settings["d_model"]
        self.heads: int = settings["encoder_attention_heads"]
        with safe_open(weights, "pt") as file:
            names = [name for name in list(file.keys()) if "encoder." in name]
            self.weights = {name.split("encoder.")[1]: file.get_tensor(name).float() for name in names}
        self.positions = self.weights["embed_positions.weight"]

    def states(self, log_mel: np.ndarray) -> Iterator[np.ndarray]:
        """``(frames, width)`` after the convolutions, then after each layer, computed only when asked for."""
        x = torch.from_numpy(np.ascontiguousarray(log_mel))
        x = functional.gelu(functional.conv1d(x, *self._pair("conv1"), padding=1))
        x = functional.gelu(functional.conv1d(x, *self._pair("conv2"), padding=1, stride=2))
        x = x.T.contiguous() + self.positions[: x.shape[1]]
        for layer in range(self.depth):
            yield x.numpy()
            name = f"layers.{layer}"
            x = x + self._attend(self._norm(x, f"{name}.self_attn_layer_norm"), f"{name}.self_attn")
            inner = self._linear(self._norm(x, f"{name}.final_layer_norm"), f"{name}.fc1")
            x = x + self._linear(functional.gelu(inner), f"{name}.fc2")
        yield self._norm(x, "layer_norm").numpy()

    def _attend(self, x: torch.Tensor, name: str) -> torch.Tensor:
        query, key, value = (
            self._linear(x, f"{name}.{part}_proj").view(1, len(x), self.heads, -1).transpose(1, 2)
            for part in "qkv"
        )
        mixed = functional.scaled_dot_product_attention(query, key, value)
        return self._linear(mixed.transpose(1, 2).reshape(x.shape), f"{name}.out_proj")

    def _linear(self, x: torch.Tensor, name: str) -> torch.Tensor:
        return functional.linear(x, *self._pair(name))

    def _norm(self, x: torch.Tensor, name: str) -> torch.Tensor:
        return functional.layer_norm(x, (self.width,), *self._pair(name))

    def _pair(self, name: str) -> tuple[torch.Tensor, torch.Tensor | None]:
        return self.weights[f"{name}.weight"], self.weights.get(f"{name}.bias")


@lru_cache(maxsize=3)
def load_encoder(model: str, revision: str | None) -> Encoder:
    """The encoder in a folder, or of a model on the Hugging Face Hub, which is downloaded once."""
    try:
        return Encoder(*(_file(model, revision, name) for name in ("config.json", "model.safetensors")))
    except InputError:
        raise
    except (OSError, KeyError, ValueError, SafetensorError) as error:
        raise InputError(
            f"representation.model={model} is not a Whisper checkpoint ({error!r}). Name one such as "
            "openai/whisper-base, or a folder with its config.json and model.safetensors."
        ) from error


def _file(model: str, revision: str | None, name: str) -> Path:
    if Path(model).expanduser().is_dir():
        return Path(model).expanduser() / name
    try:
        import huggingface_hub as hub
    except ImportError as error:
        raise InputError(
            "representation=whisper needs an extra: in chestlab's folder, pip install '.[whisper]'."
        ) from error
    try:
        cached = hub.try_to_load_from_cache(model, name, revision=revision)
        return Path(
            cached if isinstance(cached, str) else hub.hf_hub_download(model, name, revision=revision)
        )
    except Exception as error:  # the hub's client raises its HTTP library's types, which vary by version
        raise InputError(
            f"Cannot download {name} of {model} ({error}). Check the name and the network, or set "
            "representation.model to a folder with the model's config.json and model.safetensors."
        ) from error
