"""Which code a saved screener names, and whether that is ours."""

import sys
from functools import cache
from typing import Any

from chestlab import models, representations, segmenters, selectors
from chestlab.components import targets

# Plain data inside scikit-learn's estimators, which skops does not trust by itself.
_SKLEARN_PARTS = {"sklearn.tree._tree.Tree"}


@cache
def skops_io() -> Any:
    """Importing skops walks all of scikit-learn, which would pull in torch, Dask and pytest."""
    adapters = {f"sklearn.externals.array_api_compat.{name}" for name in ("torch", "dask", "cupy")}
    hidden = {*adapters, "pytest"} - sys.modules.keys()
    sys.modules.update(dict.fromkeys(hidden))  # type: ignore[arg-type]
    try:
        import skops.io
    finally:
        for name in hidden:
            del sys.modules[name]
    return skops.io


def _is_ours(name: str) -> bool:
    """Only the exported components count: any other name in chestlab could be a function with effects."""
    return any(
        name.startswith(f"{package.__name__}.") and name.rpartition(".")[2] in package.__all__
        for package in (segmenters, representations, selectors, models)
    )


def foreign_code(config: dict[str, Any], saved_types: list[str]) -> set[str]:
    named = {*targets([config["segmenter"], config["representation"], config.get("plain")]), *saved_types}
    return {name for name in named if name not in _SKLEARN_PARTS and not _is_ours(name)}
