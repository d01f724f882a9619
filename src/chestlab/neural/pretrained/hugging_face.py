"""Any audio encoder that transformers has a class for. Code that a checkpoint names is never run."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import torch

from chestlab.neural.pretrained.backbone import AudioEncoder, Inputs
from chestlab.neural.pretrained.checkpoint import Architecture, needing_extra
from chestlab.neural.pretrained.preprocessing import Preprocessor

with needing_extra("encoders"):
    import transformers
    from transformers.models.auto.feature_extraction_auto import FEATURE_EXTRACTOR_MAPPING_NAMES

# Their own masking draws from NumPy's unseeded generator, and a dropped block would renumber the rest.
_SWITCHED_OFF = {
    "apply_spec_augment": False,
    "mask_time_prob": 0.0,
    "mask_feature_prob": 0.0,
    "layerdrop": 0.0,
    "encoder_layerdrop": 0.0,
}
_NAMING_CODE = ("auto_map", "attn_implementation", "quantization_config", "transformers_weights")

log = logging.getLogger(__name__)


class TransformersEncoder(AudioEncoder):
    """With the weights in ``folder``, or random ones; cut after ``blocks`` if that is given."""

    bands_last = True

    def __init__(self, architecture: Architecture, blocks: int | None, folder: Path | None) -> None:
        super().__init__()
        with _quiet():
            config = _config(architecture.config, blocks)
            self.preprocessor = Preprocessor(_preprocessor(architecture.preprocessor, config, folder))
            self.network = _network(config, folder)
        self.rate, self.window = self.preprocessor.rate, self.preprocessor.window

    def preprocess(self, samples: np.ndarray) -> dict[str, np.ndarray]:
        return self.preprocessor(samples)

    def states(self, inputs: Inputs) -> list[torch.Tensor]:
        return [_by_frame(own) for own in self.network(**inputs, output_hidden_states=True).hidden_states]

    def forward(self, inputs: Inputs) -> torch.Tensor:
        return _by_frame(self.network(**inputs).last_hidden_state).mean(dim=1)


def _config(stored: dict[str, Any], blocks: int | None) -> Any:
    if (kind := stored.get("model_type")) == "clap":
        stored, kind = stored["audio_config"], "clap_audio_model"
    if kind not in transformers.CONFIG_MAPPING:
        raise ValueError(f"transformers has no model of the type '{kind}', and remote code is never run")
    settings = {key: value for key, value in stored.items() if key[0] != "_" and key not in _NAMING_CODE}
    config = transformers.CONFIG_MAPPING[kind].from_dict(settings)
    config.update({key: value for key, value in _SWITCHED_OFF.items() if hasattr(config, key)})
    if blocks is not None and "num_hidden_layers" in settings and "depths" not in settings:
        config.num_hidden_layers = min(blocks, config.num_hidden_layers)
    return config


def _preprocessor(stored: dict[str, Any] | None, config: Any, folder: Path | None) -> dict[str, Any]:
    name = FEATURE_EXTRACTOR_MAPPING_NAMES.get(config.model_type.removesuffix("_audio_model"))
    if stored:
        return {"feature_extractor_type": name} | stored  # older checkpoints leave it to the model's type
    if name is None:
        raise ValueError(f"'{config.model_type}' is not a model of audio")
    if folder is not None:
        log.warning("%s has no preprocessor_config.json, so %s has its default settings.", folder, name)
    sizes = ("num_mel_bins", "max_length") if name == "ASTFeatureExtractor" else ()
    unfused = {"truncation": "rand_trunc"} if getattr(config, "enable_fusion", None) is False else {}
    return {"feature_extractor_type": name, **{size: getattr(config, size) for size in sizes}, **unfused}


def _network(config: Any, folder: Path | None) -> Any:
    """The encoder alone, without a decoder or a tower for text."""
    clap = config.model_type == "clap_audio_model"
    kind = transformers.ClapAudioModel if clap else transformers.MODEL_MAPPING[type(config)]
    if folder is None:
        network = kind(config)
    else:
        network, found = kind.from_pretrained(
            folder,
            config=config,
            dtype=torch.float32,
            use_safetensors=True,
            local_files_only=True,
            output_loading_info=True,
            **({"key_mapping": {r"^audio_model\.": ""}} if clap else {}),
        )
        if missing := sorted(name for name in found["missing_keys"] if "decoder" not in name):
            raise ValueError(f"it lacks the weights {missing[0]} and {len(missing) - 1} more")
    return network.get_encoder() if config.is_encoder_decoder else network


def _by_frame(state: torch.Tensor) -> torch.Tensor:
    """A Swin transformer, as in CLAP, gives ``(batch, width, rows, columns)``."""
    return state.flatten(2).mT if state.ndim == 4 else state


@contextmanager
def _quiet() -> Iterator[None]:
    """Hide its progress bars, and its list of the stored weights that an encoder has no use for."""
    output = transformers.utils.logging
    verbosity, has_bars = output.get_verbosity(), output.is_progress_bar_enabled()
    output.set_verbosity_error()
    output.disable_progress_bar()
    try:
        yield
    finally:
        output.set_verbosity(verbosity)
        if has_bars:
            output.enable_progress_bar()
