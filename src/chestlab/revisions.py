"""What a component's output depends on besides its settings: its code, and the files that it loads."""

import inspect
import os
import re
import sys
from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

from chestlab.files import digest, file_digest
from chestlab.own_code import own_files, weights_names

_WEIGHTS_SETTING = re.compile(r"weights|checkpoint|model|encoder")


def revision(value: Any, setting: str = "") -> Any:
    """Plain data that changes with the ``version``, own code or files of a component or any of its parts."""
    if isinstance(value, str | os.PathLike):
        path = loaded_path(value, setting)
        return None if path is None else content_digest(path)
    if isinstance(value, list | tuple):
        return [revision(item, setting) for item in value]
    if isinstance(value, Mapping):
        found = {str(name): revision(item, str(name)) for name, item in value.items()}
        return found if any(found.values()) else None
    if type(value).__module__ in ("builtins", "numpy"):
        return _code_digest(inspect.getmodule(value)) if callable(value) else None
    names = inspect.signature(type(value)).parameters
    parts = [revision(getattr(value, name, None), name) for name in names]
    code = _code_digest(module) if (module := inspect.getmodule(type(value))) else ""
    return [getattr(value, "version", 0), _methods_digest(type(value)) if code == "" else code, parts]


def loaded_path(value: str | os.PathLike[str], setting: str) -> Path | None:
    """The file that a setting names. A folder counts only under a name such as ``weights``."""
    path = os.path.expanduser(value)  # noqa: PTH111 (unlike Path's methods, these take any text)
    is_weights_folder = _WEIGHTS_SETTING.search(setting) and os.path.isdir(path)  # noqa: PTH112
    return Path(path) if is_weights_folder or os.path.isfile(path) else None  # noqa: PTH113


def content_digest(path: Path) -> str:
    if not path.is_dir():
        status = path.stat()
        return _digest_once(path.absolute(), status.st_size, status.st_mtime_ns, status.st_ctime_ns)
    files = (file for file in path.rglob("[!.]*") if file.is_file() and "__pycache__" not in file.parts)
    return digest({file.relative_to(path).as_posix(): content_digest(file) for file in files})


@lru_cache(maxsize=1024)
def _digest_once(path: Path, *status: int) -> str:
    return file_digest(path)


def _methods_digest(cls: type) -> str:
    """For a class that is in no file, as in a notebook, whose cell may be edited and run again."""

    def content(item: Any) -> Any:
        if isinstance(item, CodeType):
            return [item.co_code.hex(), item.co_names, [content(constant) for constant in item.co_consts]]
        return sorted(map(repr, item)) if isinstance(item, frozenset) else repr(item)

    methods = [item for base in cls.__mro__ for item in vars(base).values() if inspect.isfunction(item)]
    return digest([content(method.__code__) for method in methods])


def _code_digest(module: ModuleType | None) -> str | None:
    """A user should not have to remember a version number while they edit their own class."""
    if not (files := own_files(module)):
        package = module.__name__.partition(".")[0] if module else "chestlab"
        return None if package == "chestlab" else str(getattr(sys.modules.get(package), "__version__", ""))
    weights = [
        place
        for file in files
        for name in weights_names(file)
        for place in (Path(name).expanduser(), file.parent / name)
        if place.is_file()
    ]
    return digest(sorted({content_digest(file) for file in (*files, *weights)}))
