"""Reading ``KEY=VALUE`` overrides as a user types them."""

import re
from collections.abc import Sequence

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override
from hydra.errors import HydraException

from chestlab import workspace
from chestlab.errors import InputError, require_choice
from chestlab.experiment.options import GROUPS


def parse_overrides(overrides: Sequence[str]) -> list[Override]:
    parsed = OverridesParser.create().parse_overrides([_quoted(override) for override in overrides])
    for override in parsed:
        group = override.key_or_group
        if group in GROUPS and not override.is_delete():
            for option in values_of(override):
                if option != "null":
                    require_choice(group, option.strip("'\""), workspace.options(group))
    return parsed


def values_of(override: Override) -> list[str]:
    if override.is_interval_sweep():
        return [str(override.value().start)]  # type: ignore[union-attr]
    if override.is_sweep_override():
        if getattr(override.value(), "include", None):  # a glob, which only Hydra's own loader can expand
            return list(override.value().filter(list(workspace.options(override.key_or_group))))  # type: ignore[union-attr]
        return list(override.sweep_string_iterator())
    return [override.get_value_element_as_str()]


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
