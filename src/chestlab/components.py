"""A component as plain data, and back again: for configs, cache keys and saved models."""

import importlib
import inspect
import os
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from chestlab import workspace
from chestlab.errors import InputError, suggest
from chestlab.files import digest
from chestlab.packages import missing_package
from chestlab.revisions import revision

TARGET = "_target_"


def describe(value: Any) -> Any:
    """A component's class and constructor arguments, which it keeps in attributes of the same names."""
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return {key: describe(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [describe(item) for item in value]
    cls = type(value)
    names = list(inspect.signature(cls).parameters)
    if missing := [name for name in names if not hasattr(value, name)]:
        raise InputError(
            f"{cls.__name__} must keep its argument '{missing[0]}' as self.{missing[0]}, so that chestlab "
            "can cache its work and save it. A dataclass does this for you."
        )
    return {TARGET: _public_name(cls), **{name: describe(getattr(value, name)) for name in names}}


def build(description: Any, *, key: str) -> Any:
    """The inverse of `describe`. ``key`` says in messages where the description stands in the config."""
    if isinstance(description, list):
        return [build(item, key=key) for item in description]
    if not isinstance(description, Mapping):
        return description
    arguments = {name: build(item, key=f"{key}.{name}") for name, item in description.items()}
    if TARGET not in arguments:
        return arguments
    cls = locate(arguments.pop(TARGET), key)
    parameters = inspect.signature(cls).parameters
    if "name" not in parameters:
        arguments.pop("name", None)  # an option's name labels its runs and is no argument
    open_ended = any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters.values())
    if (unknown := sorted(arguments.keys() - parameters.keys())) and not open_ended:
        raise InputError(f"{key}.{unknown[0]} is not a setting. {suggest(unknown[0], parameters)}")
    try:
        return cls(**arguments)
    except TypeError as error:
        raise InputError(f"The settings of {key} do not fit {cls.__name__}: {error}.") from error


def restore(description: Any, *, key: str) -> Any:
    """`build` for a stored description, which may be older than some of a component's settings.

    Such a setting takes the value in the class's ``former_settings``, which behaves as it did then.
    """
    return build(_completed(description, key), key=key)


def targets(description: Any) -> set[str]:
    """Every class that `build` would call for this description."""
    if isinstance(description, Mapping):
        own = {str(description[TARGET])} if TARGET in description else set()
        return own | targets(list(description.values()))
    return set().union(*map(targets, description)) if isinstance(description, list) else set()


def flatten(config: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in config.items():
        flat |= flatten(value, f"{prefix}{key}.") if isinstance(value, dict) else {f"{prefix}{key}": value}
    return flat


def identity(component: Any) -> str:
    """A digest that changes whenever the component's output may."""
    return digest(describe(component), revision(component))


def allow_workspace_imports() -> None:
    """Let a ``_target_`` name a module of the workspace, even one that DVC's copy of it lacks."""
    for folder in (Path.cwd(), workspace.home()):
        if str(folder) not in sys.path:
            sys.path.append(str(folder))


def _completed(description: Any, key: str) -> Any:
    if isinstance(description, list):
        return [_completed(item, key) for item in description]
    if not isinstance(description, Mapping):
        return description
    older = getattr(locate(description[TARGET], key), "former_settings", {}) if TARGET in description else {}
    return older | {name: _completed(item, f"{key}.{name}") for name, item in description.items()}


def _public_name(cls: type) -> str:
    """``chestlab.models.Cnn`` and not its module's path, so that saved models outlive a move of the file."""
    package = ".".join(cls.__module__.split(".")[:2])
    exported = package.startswith("chestlab.") and getattr(sys.modules[package], cls.__name__, None) is cls
    return f"{package if exported else cls.__module__}.{cls.__qualname__}"


def locate(target: str, key: str) -> Any:
    module, _, name = str(target).rpartition(".")
    try:
        return getattr(importlib.import_module(module), name)
    except (ImportError, AttributeError, ValueError) as error:
        if advice := missing_package(error):
            raise InputError(f"{key} is {name}. {advice}") from error
        raise InputError(
            f"{key}.{TARGET} names {target}, which cannot be imported ({error}). "
            "Install its package, or put its module in the workspace folder."
        ) from error
