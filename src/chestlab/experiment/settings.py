"""Which keys a config has, or could have."""

import inspect
from collections.abc import Mapping
from typing import Any

import yaml
from hydra.core.override_parser.types import Override

from chestlab import workspace
from chestlab.components import TARGET, flatten, locate
from chestlab.errors import InputError, suggest
from chestlab.experiment.overrides import own_data_advice
from chestlab.groups import GROUPS

NORMALISE = "normalise_recording"  # a setting of every representation, which `Normalised` applies


def is_setting(key: str, config: Mapping[str, Any]) -> bool:
    """Whether the class of the key's option takes it, or chestlab's own config.yaml has it."""
    if key == f"representation.{NORMALISE}":
        return True
    node, parts = config, key.split(".")
    for depth, part in enumerate(parts):
        if TARGET in node and not (isinstance(node.get(part), dict) and TARGET in node[part]):
            return part in inspect.signature(locate(node[TARGET], ".".join(parts[:depth]))).parameters
        if not isinstance(node.get(part), dict):
            break
        node = node[part]
    return key in flatten(yaml.safe_load((workspace.TEMPLATE / "conf/config.yaml").read_bytes()))


def unknown_setting(override: Override, config: Mapping[str, Any]) -> InputError:
    key, keys = override.key_or_group, flatten(config)
    if key == "dataset.path":
        advice = own_data_advice(str(override.value()))
        return InputError(f"dataset={config['dataset']['name']} has no setting 'dataset.path'. {advice}")
    near = [
        name for name in keys if name.startswith(f"{key.partition('.')[0]}.") and not name.endswith(TARGET)
    ]
    known = near or {*GROUPS, *(name for name in keys if name.partition(".")[0] not in (*GROUPS, "hydra"))}
    return InputError(f"There is no setting '{key}'. {suggest(key, known)} To add one, start it with +.")
