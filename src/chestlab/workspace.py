"""Where things live in a workspace, which is the current folder."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
# A wheel carries a copy of the checkout's conf/ and DVC files; an editable install reads the originals.
_PACKAGED = _PACKAGE / "workspace_template"
TEMPLATE = _PACKAGED if _PACKAGED.is_dir() else _PACKAGE.parents[1]


def conf_folders() -> list[Path]:
    """Folders of configs, the one that wins first."""
    folders = dict.fromkeys([Path.cwd() / "conf", TEMPLATE / "conf"])
    return [folder for folder in folders if folder.is_dir()]


def options(group: str) -> dict[str, Path]:
    """A config group's options and their files."""
    files = (file for folder in reversed(conf_folders()) for file in (folder / group).glob("*.yaml"))
    return dict(sorted({file.stem: file for file in files}.items()))


def raw_data() -> Path:
    """Where `chestlab fetch` puts corpora."""
    return Path.cwd() / "data" / "raw"


def scratch(name: str) -> Path:
    """A folder for what can be computed again, and so deleted at any quiet time."""
    return Path.cwd() / ".chestlab" / name


def portable(path: Path) -> str:
    """Relative to the workspace if it lies inside, so that it survives a move."""
    path = path.absolute()
    return (path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path).as_posix()
