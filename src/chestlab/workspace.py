"""Where things live in a workspace, which is the current folder."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

_PACKAGE = Path(__file__).parent
# A wheel carries a copy of the checkout's conf/ and DVC files; an editable install reads the originals.
_PACKAGED = _PACKAGE / "workspace_template"
TEMPLATE = _PACKAGED if _PACKAGED.is_dir() else _PACKAGE.parents[1]

_scratch: ContextVar[Path | None] = ContextVar("scratch", default=None)


def conf_folders() -> list[Path]:
    """Folders of configs, the one that wins first."""
    folders = dict.fromkeys([Path.cwd() / "conf", TEMPLATE / "conf"])
    return [folder for folder in folders if folder.is_dir()]


def options(group: str) -> dict[str, Path]:
    """A config group's options and their files."""
    files = (file for folder in reversed(conf_folders()) for file in (folder / group).glob("*.yaml"))
    return dict(sorted({file.stem: file for file in files}.items()))


def home() -> Path:
    """The workspace that keeps the runs, the cache and the raw data.

    It is the current folder, unless DVC runs a ``--temp`` or ``--queue`` experiment there, in a copy.
    """
    here = Path.cwd()
    if root := os.environ.get("DVC_ROOT"):
        for copy in (here, *here.parents):
            if (copy / ".dvc").is_dir():
                is_copy = copy.is_relative_to(Path(root).resolve() / ".dvc" / "tmp")
                return Path(root).resolve() / here.relative_to(copy) if is_copy else here
    return here


def raw_data() -> Path:
    """Where `chestlab fetch` puts corpora."""
    return home() / "data" / "raw"


def scratch(name: str) -> Path:
    """A folder for what can be computed again, and so deleted at any quiet time."""
    return (_scratch.get() or home() / ".chestlab") / name


@contextmanager
def scratch_in(folder: Path) -> Iterator[None]:
    """For a call from Python, which has no workspace."""
    token = _scratch.set(folder)
    try:
        yield
    finally:
        _scratch.reset(token)


def portable(path: Path) -> str:
    """Relative to the workspace if it lies inside, so that it survives a move."""
    path = path.absolute()
    return (path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path).as_posix()
