"""Which code and which data a run came from."""

import os
import subprocess
import sys
from collections.abc import Iterable
from inspect import ismodule
from pathlib import Path
from typing import Any

import yaml

from chestlab import __version__
from chestlab.tracking.tags import COMMIT, DIRTY, UNTRACKED, VERSION


def code_tags() -> dict[str, str]:
    tags = {VERSION: __version__, "mlflow.source.name": "chestlab", "mlflow.source.type": "LOCAL"}
    if commit := _git("rev-parse", "HEAD"):
        changed, untracked = _git("status", "--porcelain", "--untracked-files=no"), _untracked()
        tags |= {COMMIT: commit, DIRTY: str(bool(changed or untracked)).lower()}
        tags |= {UNTRACKED: ", ".join(untracked)} if untracked else {}
    return tags


def dvc_tags(files: Iterable[Path]) -> dict[str, str]:
    """The DVC hash of the nearest tracked folder around the audio, if there is one."""
    outs = (out for stage in _locked_stages().values() for out in stage.get("outs", []))
    tracked = {Path(out["path"]).absolute(): out for out in outs}
    for folder in dict.fromkeys(parent for file in files for parent in file.absolute().parents):
        if (pointer := Path(f"{folder}.dvc")).is_file():
            tracked[folder] = yaml.safe_load(pointer.read_text(encoding="utf-8"))["outs"][0]
        if md5 := tracked.get(folder, {}).get("md5"):
            return {"dvc.hash": md5}
    return {}


def locked_dataset() -> dict[str, Any]:
    """The dataset's config when DVC last ran its data stage."""
    params = _locked_stages().get("data", {}).get("params", {})
    return dict(params.get("params.yaml", {}).get("dataset", {}))


def _untracked() -> list[str]:
    """The workspace's configs and loaded modules that git lacks, even if it ignores them."""
    here = f"{Path.cwd()}{os.sep}"
    files = (str(vars(module).get("__file__")) for module in list(sys.modules.values()) if ismodule(module))
    own = [file for file in files if file.startswith(here) and "site-packages" not in file]
    paths = [
        ":(glob)conf/**/*.yaml",
        "params.yaml",
        *(f":(literal){file.removeprefix(here)}" for file in own),
    ]
    return _git("-c", "core.quotePath=false", "ls-files", "--others", "--", *paths).splitlines()


def _locked_stages() -> dict[str, Any]:
    lock = Path("dvc.lock")
    return dict(yaml.safe_load(lock.read_bytes()).get("stages", {})) if lock.exists() else {}


def _git(*arguments: str) -> str:
    """Git's answer, or nothing where the workspace is not a repository or git is not installed."""
    try:
        return os.fsdecode(
            subprocess.run(["git", *arguments], capture_output=True, check=True).stdout
        ).strip()
    except (FileNotFoundError, subprocess.CalledProcessError):
        return ""
