"""A draft as a file of conf/dataset: the packaged one, filled in, with a comment on each guess."""

import json
import os
import re
import unicodedata
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from chestlab import workspace
from chestlab.components import flatten
from chestlab.datasets.folders import Folders
from chestlab.datasets.sheets.advice.draft import Draft
from chestlab.errors import InputError
from chestlab.files import safe_name

GUESS = "GUESS"

_SETTING = re.compile(r"( *)(\w+):(.*?)( #.*)?")


def option_name(source: Path, given: str | None) -> str:
    """A word that a shell and Hydra take as it is, and that hides none of chestlab's own datasets."""
    packaged = {file.stem for file in (workspace.TEMPLATE / "conf/dataset").glob("*.yaml")}
    if given is not None:
        if given in packaged or not _is_word(given) or not re.fullmatch(r"\w+", given, re.ASCII):
            raise InputError(
                f"--name cannot be '{given}'. Use letters, digits and _, and a name of your own."
            )
        return given
    stem = source.resolve().name if source.is_dir() else source.stem
    plain = unicodedata.normalize("NFKD", stem).encode("ascii", "ignore").decode().lower()
    name = re.sub(r"[.-]+", "_", safe_name(plain))
    return name if name not in packaged and _is_word(name) else f"my_{name}"


def config_text(draft: Draft, name: str, folder: Path) -> str:
    """For the workspace in ``folder``, from which its paths start."""
    dataset = draft.dataset
    values = flatten(vars(dataset)) | {"name": name}
    values |= {
        key: _moved(values[key], folder) for key in ("path", "root", "events", "join") if key in values
    }
    template = (
        workspace.TEMPLATE
        / "conf/dataset"
        / f"{'folders' if isinstance(dataset, Folders) else 'manifest'}.yaml"
    )
    lines = [
        f"# Your recordings, from {Path(str(dataset.path)).name!r}",
        f"# Check each line marked {GUESS}.",
    ]
    for line in template.read_text(encoding="utf-8").splitlines():
        if setting := _SETTING.fullmatch(line):
            indent, word, usual, comment = setting.groups("")
            key = f"columns.{word}" if indent else word
            value = f" {as_flow(values[key])}" if key in values and usual else usual
            if key in draft.reasons:
                comment = f" # {GUESS}: {' '.join(draft.reasons[key].split())}"
            lines.append(f"{indent}{word}:{value}{comment}")
    return "\n".join(lines) + "\n"


def as_flow(value: Any) -> str:
    """YAML on one line, in which no text could be read as a number, a truth value or a reference."""
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{as_flow(key)}: {as_flow(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(as_flow, value))}]"
    if isinstance(value, str) and _is_word(value):
        return value
    return json.dumps(value.replace("${", r"\${") if isinstance(value, str) else value, ensure_ascii=False)


def _is_word(text: str) -> bool:
    is_special = text.lower() in ("y", "n", "nan", "inf")
    return (
        bool(re.fullmatch(r"([^\W\d]|/)[\w/.-]*", text)) and not is_special and yaml.safe_load(text) == text
    )


def _moved(setting: Any, folder: Path) -> Any:
    """A path from the current folder, as the workspace must write it. One from the sheet's folder stays."""
    if isinstance(setting, list | tuple):
        return [_moved(item, folder) for item in setting]
    if isinstance(setting, Mapping):
        return {**setting, "file": _moved(setting["file"], folder)}
    if setting is None or not (path := Path(str(setting)).expanduser()).exists():
        return setting
    path, home = Path(os.path.abspath(path)), Path(os.path.abspath(folder))  # noqa: PTH100 (links are kept)
    return (path.relative_to(home) if path.is_relative_to(home) else path).as_posix()
