"""How MLflow opens a model folder. Each folder has a copy, which runs where chestlab is not installed."""

import atexit
import importlib.util
import shutil
import sys
import tempfile
import zipfile
from pathlib import Path
from typing import Any

CODE = "code"


def restore_code(model: Path) -> None:
    """Make the code in a model folder importable. Whatever can be imported already stays in use."""
    for wheel in (model / CODE).glob("*.whl"):
        with zipfile.ZipFile(wheel) as archive:
            modules = {Path(name).parts[0].removesuffix(".py") for name in archive.namelist()}
            if not all(importlib.util.find_spec(name) for name in modules if name.isidentifier()):
                atexit.register(shutil.rmtree, folder := tempfile.mkdtemp(), ignore_errors=True)
                archive.extractall(folder)
                sys.path.append(folder)


def _load_pyfunc(data_path: str) -> Any:
    restore_code(Path(data_path).parents[1])
    # By name, since this file is also a part of chestlab, in a layer under that one.
    return importlib.import_module("chestlab.tracking.pyfunc")._load_pyfunc(data_path)
