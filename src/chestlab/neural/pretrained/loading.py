"""From a checkpoint to a network. Each library is imported only for its own checkpoints."""

from typing import Any

from safetensors import SafetensorError

from chestlab.errors import InputError
from chestlab.neural.pretrained.backbone import Backbone
from chestlab.neural.pretrained.checkpoint import Architecture, Checkpoint
from chestlab.neural.pretrained.whisper import WhisperEncoder


def pretrained_backbone(checkpoint: Checkpoint, *, blocks: int | None = None, channels: int = 1) -> Any:
    """In float32, on the processor and in evaluation mode."""
    try:
        return make_backbone(checkpoint.architecture, blocks, channels, checkpoint).eval()
    except InputError:
        raise
    except (OSError, KeyError, TypeError, ValueError, RuntimeError, SafetensorError) as error:
        raise InputError(
            f"{checkpoint.setting} cannot be loaded as an encoder ({' '.join(str(error).split())[:300]}). "
            "Check that its config.json and its weights are whole and belong together."
        ) from error


def make_backbone(
    architecture: Architecture, blocks: int | None, channels: int, checkpoint: Checkpoint | None = None
) -> Backbone:
    """Its weights are random unless there is a ``checkpoint``."""
    if architecture.family == "timm":
        from chestlab.neural.pretrained.image_network import ImageNetwork

        return ImageNetwork(architecture.config, channels, checkpoint.weights[0] if checkpoint else None)
    if architecture.family == "transformers":
        from chestlab.neural.pretrained.hugging_face import TransformersEncoder

        return TransformersEncoder(architecture, blocks, checkpoint.folder if checkpoint else None)
    whisper = WhisperEncoder(architecture.config, blocks)
    if checkpoint:
        whisper.load(checkpoint.weights)
    return whisper
