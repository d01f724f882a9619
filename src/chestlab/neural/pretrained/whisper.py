"""Whisper's encoder, for input of any length up to its 30 s.

transformers' own refuses all but 30 s, and takes longer to import than a short clip takes to encode.
"""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import torch
from safetensors import safe_open
from torch import nn
from torch.nn import functional

from chestlab.dsp import spectra
from chestlab.neural.pretrained.backbone import AudioEncoder, Inputs

_N_FFT, _HOP = 400, 160


class WhisperEncoder(AudioEncoder):
    """Of a checkpoint in Hugging Face's layout, cut after ``blocks`` if that is given."""

    rate = 16000

    def __init__(self, config: Mapping[str, Any], blocks: int | None) -> None:
        super().__init__()
        width, positions = config["d_model"], config["max_source_positions"]
        self.window = 2 * _HOP * positions
        self.conv1 = nn.Conv1d(config["num_mel_bins"], width, 3, padding=1)
        self.conv2 = nn.Conv1d(width, width, 3, padding=1, stride=2)
        self.positions: torch.Tensor
        self.register_buffer("positions", torch.zeros(positions, width))
        self.blocks = nn.ModuleList(
            _Block(width, config["encoder_ffn_dim"], config["encoder_attention_heads"])
            for _ in range(config["encoder_layers"])[:blocks]
        )
        self.layer_norm = nn.LayerNorm(width)

    def load(self, files: Sequence[Path]) -> None:
        weights, wanted = dict[str, torch.Tensor](), self.state_dict()
        for path in files:
            with safe_open(path, "pt") as file:
                stored = {_our_name(name): name for name in list(file.keys()) if "encoder." in name}
                weights |= {name: file.get_tensor(stored[name]) for name in stored.keys() & wanted.keys()}
        self.load_state_dict(weights)

    def preprocess(self, samples: np.ndarray) -> dict[str, np.ndarray]:
        framed = spectra.frames(np.pad(samples, _N_FFT // 2, "reflect"), _N_FFT, _HOP)[:-1]
        filters = spectra.mel_filters(self.rate, _N_FFT, self.conv1.in_channels)
        level = spectra.decibels(spectra.power_spectra(framed, spectra.hann(_N_FFT), filters=filters).T)
        return {"log_mel": np.ascontiguousarray(level[np.newaxis] / 40 + 1)}

    def states(self, inputs: Inputs) -> Iterator[torch.Tensor]:
        """Each is computed only when asked for."""
        x = functional.gelu(self.conv2(functional.gelu(self.conv1(inputs["log_mel"]))))
        x = x.mT.contiguous() + self.positions[: x.shape[-1]]
        for block in self.blocks:
            yield x
            x = block(x)
        yield self.layer_norm(x)

    def forward(self, inputs: Inputs) -> torch.Tensor:
        *_, last = self.states(inputs)
        return last.mean(dim=1)


class _Block(nn.Module):
    def __init__(self, width: int, inner: int, heads: int) -> None:
        super().__init__()
        self.heads = heads
        self.self_attn_layer_norm, self.final_layer_norm = nn.LayerNorm(width), nn.LayerNorm(width)
        self.self_attn = nn.ModuleDict(
            {f"{part}_proj": nn.Linear(width, width, bias=part != "k") for part in ("q", "k", "v", "out")}
        )
        self.fc1, self.fc2 = nn.Linear(width, inner), nn.Linear(inner, width)

    def forward(self, x: torch.Tensor) -> torch.Tensor:
        normal = self.self_attn_layer_norm(x)
        query, key, value = (
            self.self_attn[f"{part}_proj"](normal).unflatten(-1, (self.heads, -1)).transpose(1, 2)
            for part in "qkv"
        )
        mixed = functional.scaled_dot_product_attention(query, key, value)
        x = x + self.self_attn["out_proj"](mixed.transpose(1, 2).flatten(2))
        return x + self.fc2(functional.gelu(self.fc1(self.final_layer_norm(x))))


def _our_name(stored: str) -> str:
    name = stored.split("encoder.")[1]
    return name.replace("layers.", "blocks.").replace("embed_positions.weight", "positions")
