"""Making a workspace outside the checkout."""

import shutil
import subprocess
from pathlib import Path

from chestlab import workspace
from chestlab.errors import InputError
from chestlab.experiment import last_run
from chestlab.files import write_text

TEMPLATE_FILES = ("dvc.yaml", "params.yaml", ".dvc/config", ".dvc/.gitignore", ".dvcignore", ".gitignore")


def initialise(folder: Path) -> list[Path]:
    """Add the configs and DVC files, in a git repository. Returns the files that were there and were kept."""
    if not shutil.which("git"):
        raise InputError("DVC needs git, which is not installed. Install it; `chestlab train` works without.")
    configs = [file.relative_to(workspace.TEMPLATE) for file in (workspace.TEMPLATE / "conf").rglob("*.yaml")]
    kept = []
    for name in [*map(Path, TEMPLATE_FILES), *configs]:
        if (folder / name).exists():
            kept.append(folder / name)
        else:
            write_text(folder / name, (workspace.TEMPLATE / name).read_text(encoding="utf-8"))
    if not (start := folder / last_run.FOLDER / last_run.START).exists():
        write_text(start, last_run.start_text(workspace.TEMPLATE / "params.yaml"))
    for placeholder in ("data/raw/.gitkeep", "mlruns/.gitkeep"):
        write_text(folder / placeholder, "")
    if subprocess.run(["git", "-C", folder, "rev-parse"], capture_output=True, check=False).returncode:
        subprocess.run(["git", "-C", folder, "init", "--quiet"], check=True)
    return kept
