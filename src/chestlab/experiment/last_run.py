"""The Hydra config from which `dvc exp run` composes: conf/, with the last run's choices as a preset.

From conf/ alone, a colleague's ``-S model=lda`` would also put back the default dataset.
"""

import shutil
from pathlib import Path

import yaml

from chestlab import workspace
from chestlab.errors import InputError
from chestlab.experiment.config import Config, as_yaml, compose
from chestlab.files import digest, write_text
from chestlab.groups import GROUPS

FOLDER = Path("last_run")
START = "start.yaml"
_OPTION = "last_run"
_OF_ONE_MACHINE = ("output", "jobs", "dask", "watch")


def remember(config: Config, params: Path) -> None:
    """Record where ``config`` departs from conf/. An edit to conf/ alone makes no departure."""
    if (FOLDER / START).exists() and _header(params) in (FOLDER / START).read_text(encoding="utf-8"):
        return
    defaults = _defaults()
    chosen = dict(item for item in config.items() if item not in defaults.items())
    chosen = {key: value for key, value in chosen.items() if key not in _OF_ONE_MACHINE}
    for group in GROUPS:
        shutil.rmtree(FOLDER / group, ignore_errors=True)
    if chosen:
        # Each group has an option of its own, so that choosing another leaves none of its settings behind.
        groups = [group for group in GROUPS if group in chosen]
        for group in groups:
            write_text(FOLDER / group / f"{_OPTION}.yaml", as_yaml(chosen[group]))
        preset = {"defaults": [{f"override /{group}": _OPTION} for group in groups]}
        preset |= {key: value for key, value in chosen.items() if key not in groups}
        write_text(FOLDER / "experiment" / f"{_OPTION}.yaml", f"# @package _global_\n{as_yaml(preset)}")
    write_text(FOLDER / START, start_text(params, has_preset=bool(chosen)))


def start_text(params: Path, *, has_preset: bool = False) -> str:
    defaults = ["config", "_self_", *([{"override experiment": _OPTION}] if has_preset else [])]
    return _header(params) + as_yaml({"defaults": defaults, "hydra": {"searchpath": ["file://conf"]}})


def _defaults() -> Config:
    """What conf/ gives beneath our preset; nothing where that cannot be told, so that all is recorded."""
    try:
        defaults = compose([])
    except InputError:  # conf/ leaves a value to be given
        return {}
    config = next(file for folder in workspace.conf_folders() if (file := folder / "config.yaml").exists())
    entries = yaml.safe_load(config.read_bytes()).get("defaults", [])
    has_own_preset = any(entry.get("experiment") for entry in entries if isinstance(entry, dict))
    return {} if has_own_preset else defaults


def _header(params: Path) -> str:
    stamp = digest(params.read_text(encoding="utf-8"))[:12]
    return f"# `dvc exp run` starts here. Written by chestlab for the params.yaml with digest {stamp}.\n"
