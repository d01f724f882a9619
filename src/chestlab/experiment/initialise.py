"""Making a workspace outside the checkout."""

import shutil
import subprocess
from collections.abc import Mapping, Sequence
from pathlib import Path

from chestlab import workspace
from chestlab.errors import InputError
from chestlab.experiment import last_run
from chestlab.files import write_text

TEMPLATE_FILES = ("dvc.yaml", "params.yaml", ".dvc/config", ".dvc/.gitignore", ".dvcignore", ".gitignore")


def initialise(folder: Path, own: Mapping[Path, str] | None = None) -> list[str]:
    """Add the configs and DVC files, and the texts of ``own``, in a git repository. Returns what to say."""
    if not shutil.which("git"):
        raise InputError("DVC needs git, which is not installed. Install it; `chestlab train` works without.")
    configs = [file.relative_to(workspace.TEMPLATE) for file in (workspace.TEMPLATE / "conf").rglob("*.yaml")]
    texts = {
        name: (workspace.TEMPLATE / name).read_text(encoding="utf-8")
        for name in [*map(Path, TEMPLATE_FILES), *configs]
    }
    texts[last_run.FOLDER / last_run.START] = last_run.start_text(workspace.TEMPLATE / "params.yaml")
    texts |= {Path("data/raw/.gitkeep"): "", **(own or {})}
    kept = [name for name in texts if (folder / name).exists()]
    for name in texts.keys() - kept:
        write_text(folder / name, texts[name])
    # Left out of the commit: a script may go on to `git add . && git commit`, which fails if nothing is new.
    write_text(folder / "mlruns/.gitkeep", "")
    notes = [f"Kept {len(kept)} file(s) that were there, such as {folder / kept[0]}."] if kept else []
    if _git(folder, "rev-parse").returncode:
        _git(folder, "init", "--quiet").check_returncode()
    return notes + _first_commit(folder, [name for name in texts if name not in kept])


def _first_commit(folder: Path, written: Sequence[Path]) -> list[str]:
    """So that the first run has one. It holds no file of the user's, and joins no history of theirs."""
    if not written:
        return []
    names = [name.as_posix() for name in written]
    if not _git(folder, "rev-parse", "--verify", "HEAD").returncode:
        return ["Commit the new files, or runs are tagged as having uncommitted changes."]
    nameless = _git(folder, "var", "GIT_COMMITTER_IDENT").returncode
    identity = ["-c", "user.name=chestlab", "-c", "user.email=chestlab@localhost"] if nameless else []
    for step in (["add"], [*identity, "commit", "--quiet", "--message", "Start the study"]):
        if (done := _git(folder, *step, "--", *names)).returncode:
            return [f"Commit the files, so that runs name a commit. Git refused to: {done.stderr.strip()}"]
    return []


def _git(folder: Path, *arguments: str) -> subprocess.CompletedProcess[str]:
    command = ["git", "-C", str(folder), *arguments]
    return subprocess.run(command, capture_output=True, text=True, errors="replace", check=False)
