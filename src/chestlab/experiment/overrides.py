"""Reading ``KEY=VALUE`` overrides as a user types them."""

import re
import shlex
from collections.abc import Sequence
from pathlib import Path

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override
from hydra.errors import HydraException

from chestlab import workspace
from chestlab.errors import InputError, require_choice
from chestlab.groups import GROUPS


def parse_overrides(overrides: Sequence[str]) -> list[Override]:
    parsed = OverridesParser.create().parse_overrides([_quoted(override) for override in overrides])
    for override in parsed:
        group = override.key_or_group
        if group in GROUPS and not override.is_delete():
            for option in values_of(override):
                if option != "null":
                    _require_option(group, option.strip("'\""))
    return parsed


def implied_by(overrides: Sequence[Override]) -> list[Override]:
    """Asking a dataset for classes or findings sets aside the two classes that its file names."""
    values = {override.key_or_group: override.value() for override in overrides}
    if not (values.get("dataset.classes") or values.get("dataset.findings")):
        return []
    return parse_overrides(
        [f"++{key}=null" for key in ("dataset.positive", "dataset.negative") if key not in values]
    )


def values_of(override: Override) -> list[str]:
    if override.is_interval_sweep():
        return [str(override.value().start)]  # type: ignore[union-attr]
    if override.is_sweep_override():
        if getattr(override.value(), "include", None):  # a glob, which only Hydra's own loader can expand
            return list(override.value().filter(list(workspace.options(override.key_or_group))))  # type: ignore[union-attr]
        return list(override.sweep_string_iterator())
    return [override.get_value_element_as_str()]


def count_of(override: Override) -> int:
    return len(values_of(override)) if override.is_sweep_override() else 1


def _require_option(group: str, option: str) -> None:
    options, place = workspace.options(group), Path(option)
    if group == "dataset" and option not in options and (place.suffix or "/" in option or place.is_dir()):
        raise InputError(
            f"dataset= takes the name of an option, and not a file or folder. {own_data_advice(option)}"
        )
    require_choice(group, option, options)


def own_data_advice(path: str) -> str:
    reader = "folders" if Path(path).is_dir() else "manifest"
    return (
        f"For your own data, run `chestlab init --from {shlex.quote(path)}`, or write: dataset={reader} "
        f"{shlex.quote(f'dataset.path={path}')}"
    )


def _quoted(override: str) -> str:
    """Hydra's grammar refuses accents and brackets in a bare value, and file names and labels have them."""
    key, equals, value = override.partition("=")
    if not equals:
        raise InputError(f"'{override}' is not an override. Write KEY=VALUE, such as model=cnn.")
    try:
        OverridesParser.create().parse_override(override)
    except HydraException:
        if re.search(r"""^[\['"]|^\{.*:|^[a-z_]+\(.*\)$|,""", value):
            raise  # meant as a list, dict or sweep, so the grammar's own complaint helps
        return "{}='{}'".format(key, value.replace("'", r"\'"))
    return override
