"""An ensemble's members, from the names of options to their full settings."""

from collections.abc import Mapping
from typing import Any

from omegaconf import OmegaConf

from chestlab import workspace
from chestlab.components import TARGET
from chestlab.errors import InputError, require_choice
from chestlab.experiment.settings import NORMALISE
from chestlab.models.ensemble import PARTS

_ENSEMBLE, _NORMALISED = "chestlab.models.Ensemble", "chestlab.representations.Normalised"
# By their number, what the words of ``mel+cnn`` name.
_WORDS = {1: ("model",), 2: ("representation", "model"), 3: ("representation", "balancer", "model"), 4: PARTS}


def with_members(config: dict[str, Any]) -> dict[str, Any]:
    """The config with each member written out, so that a run records all that it used."""
    model = config.get("model")
    if (
        not isinstance(model, dict)
        or model.get(TARGET) != _ENSEMBLE
        or not isinstance(model.get("members"), list)
    ):
        return config
    members = [_written_out(member) for member in model["members"]]
    for member in members:
        if member.get("representation"):
            member["representation"] = _normalised(
                member["representation"], config["representation"].get(NORMALISE)
            )
    if members and all("representation" in member for member in members):
        # The run's own would go unused, and yet be in its name and be extracted by DVC.
        config = config | {"representation": members[0]["representation"]}
    return config | {"model": model | {"members": members}}


def _written_out(member: Any) -> dict[str, Any]:
    if isinstance(member, str) and len(words := member.split("+")) in _WORDS:
        member = dict(zip(_WORDS[len(words)], words, strict=True))
    if not isinstance(member, Mapping):
        raise InputError(
            f"model.members holds {member!r}. Write MODEL, REPRESENTATION+MODEL, or a mapping such as "
            "{representation:mel,model:{name:cnn,epochs:20}}."
        )
    if TARGET in member:
        return {"model": member}
    parts = {group: _option(group, choice) for group, choice in member.items()}
    for group, name in _implied_by(parts.get("model")).items():
        parts.setdefault(group, _option(group, name))
    return parts


def _option(group: str, choice: Any) -> dict[str, Any] | None:
    """From a name, from a ``name`` with settings to change, or from a ``_target_`` with all its settings."""
    require_choice("A part of one of model.members", group, PARTS)
    if choice is None or (isinstance(choice, dict) and TARGET in choice):
        return choice
    changes = choice if isinstance(choice, dict) else {"name": choice}
    settings: Any = OmegaConf.to_container(
        OmegaConf.merge(_file(group, changes.get("name")), changes), resolve=True
    )
    if group != "model":
        settings.pop("defaults", None)
    return settings if TARGET in settings else None  # selector=none has no class


def _file(group: str, name: Any) -> Any:
    """An option's settings, over those of any that its ``defaults`` build on."""
    options = workspace.options(group)
    require_choice(f"The {group} of one of model.members", name, options)
    own: Any = OmegaConf.load(options[name])
    bases = [base for base in own.get("defaults", []) if isinstance(base, str) and base != "_self_"]
    return OmegaConf.merge(*(_file(group, base) for base in bases), {"name": name}, own)


def _normalised(representation: dict[str, Any], default: str | None) -> dict[str, Any]:
    """A member normalises its recordings as the run does, unless it says otherwise."""
    plain = dict(representation)
    if (by := plain.pop(NORMALISE, default)) in (None, "none") or plain[TARGET] == _NORMALISED:
        return plain
    return {"name": plain.get("name", "normalised"), TARGET: _NORMALISED, "representation": plain, "by": by}


def _implied_by(model: dict[str, Any] | None) -> dict[str, str]:
    """Take out of a model's settings the options that its file chooses for other groups."""
    overrides = (item for item in (model or {}).pop("defaults", []) if isinstance(item, dict))
    return {key.partition("/")[2].partition("@")[0]: name for item in overrides for key, name in item.items()}
