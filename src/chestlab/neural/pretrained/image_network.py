"""timm's image networks, which see a spectrogram as a picture."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import torch
from torch import nn

from chestlab.errors import IncompatibleError, InputError
from chestlab.neural.pretrained.backbone import Backbone, Inputs

try:
    import timm
except (
    ImportError,
    RuntimeError,
) as error:  # a torchvision that was built for another torch raises the second
    raise InputError(
        f"An image network needs timm, with a torchvision that fits this PyTorch ({error}). In chestlab's "
        "folder, run: python scripts/install.py --extras timm"
    ) from error


class ImageNetwork(Backbone):
    """With the weights in ``file``, or random ones. timm adapts the first layer to the ``channels``."""

    usual_learning_rate = 5e-4

    def __init__(self, config: Mapping[str, Any], channels: int, file: Path | None) -> None:
        super().__init__()
        if (name := config["architecture"]) not in timm.list_models():
            raise ValueError(f"timm {timm.__version__} has no architecture '{name}'")
        self.network = timm.create_model(
            name,
            pretrained=file is not None,
            pretrained_cfg=config.get("pretrained_cfg"),
            pretrained_cfg_overlay={"file": file and str(file), "custom_load": False},
            checkpoint_path=None,
            **config.get("model_args", {}) | {"in_chans": channels, "num_classes": 0},
        )

    def inputs(self, images: torch.Tensor) -> Inputs:
        if images.shape[1:3] == (1, 1):
            raise IncompatibleError(
                "model.encoder is an image network, so it takes a spectrogram such as representation=mel"
            )
        return {"images": images}

    def layers(self) -> list[list[nn.Parameter]]:
        stages = self.network.group_matcher(coarse=True)
        return list(timm.models.group_parameters(self.network, stages, return_values=True).values())

    def forward(self, inputs: Inputs) -> torch.Tensor:
        images, trained_on = inputs["images"], self.network.pretrained_cfg
        if trained_on.get("fixed_input_size"):
            images = nn.functional.interpolate(images, tuple(trained_on["input_size"][1:]), mode="bilinear")
        return self.network(images)
