"""From a corpus's archives to its verified folder."""

import hashlib
import shutil
import stat
import zipfile
import zlib
from collections.abc import Sequence
from pathlib import Path, PurePosixPath

from filelock import FileLock
from tqdm import tqdm

from chestlab.datasets.fetching.catalogue import Archive, Release
from chestlab.datasets.fetching.download import download
from chestlab.errors import InputError
from chestlab.files import atomic, digest, file_digest


class _NotTheCorpusError(Exception):
    """The files are not what the catalogue describes."""


def install(release: Release, folder: Path, sources: Sequence[str] = ()) -> bool:
    """Put a corpus in ``folder``, whole or not at all. False if it was there already.

    ``sources`` are files or addresses that stand in for the release's own, one for each archive.
    """
    if sources and len(sources) != len(release.archives):
        names = ", ".join(archive.url for archive in release.archives)
        raise InputError(f"Give --from once for each archive, in this order: {names}.")
    sources = sources or [archive.url for archive in release.archives]
    downloads = folder.parent / ".downloads" / folder.name
    downloads.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(downloads.with_suffix(".lock")):
        present = folder.is_dir() and any(folder.iterdir())
        try:
            if present:
                _verify(release, folder)
            else:
                files = [_obtain(source, downloads) for source in sources]
                with atomic(folder) as draft:
                    for archive, file in zip(release.archives, files, strict=True):
                        _unpack(archive, file, draft)
                    _verify(release, draft)
        except _NotTheCorpusError as error:
            shutil.rmtree(downloads, ignore_errors=True)  # resuming a wrong file would fail for ever
            if present:
                raise InputError(f"{folder} exists, but {error}. Move it away to fetch it again.") from error
            raise InputError(f"{' and '.join(sources)}: {error}. Nothing was kept; try again.") from error
        shutil.rmtree(downloads, ignore_errors=True)
    return not present


def content_digest(folder: Path, patterns: Sequence[str]) -> str:
    files = {path.relative_to(folder).as_posix(): path for one in patterns for path in folder.glob(one)}
    return digest({name: file_digest(path) for name, path in files.items()})


def _obtain(source: str, downloads: Path) -> Path:
    if "://" not in source and Path(source).is_file():
        return Path(source)
    downloads.mkdir(exist_ok=True)
    download(source, target := downloads / f"{digest(source)}.part")
    return target


def _unpack(archive: Archive, file: Path, folder: Path) -> None:
    if archive.md5 and _checksum(file, "md5") != archive.md5:
        raise _NotTheCorpusError(f"its MD5 is not {archive.md5}")
    try:
        with zipfile.ZipFile(file) as packed:
            members = [
                one for one in packed.infolist() if not one.is_dir() and "__MACOSX" not in one.filename
            ]
            if (size := sum(one.file_size for one in members)) > shutil.disk_usage(folder.parent).free:
                raise InputError(f"The corpus needs {size >> 20:,} MB in {folder.parent}. Free some space.")
            paths = [_inside(member) for member in members]
            one_top = len({path[0] for path in paths}) == 1 and all(path[1:] for path in paths)
            dropped = int(archive.wrapped and one_top)
            for member, path in zip(
                tqdm(members, "Unpacking", leave=False, disable=None), paths, strict=True
            ):
                target = folder.joinpath(*path[dropped:])
                target.parent.mkdir(parents=True, exist_ok=True)
                with packed.open(member) as source, target.open("wb") as copy:
                    shutil.copyfileobj(source, copy)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise _NotTheCorpusError(f"it is not a sound zip file ({error})") from error


def _inside(member: zipfile.ZipInfo) -> tuple[str, ...]:
    path = PurePosixPath(member.filename.replace("\\", "/"))
    is_link = stat.S_ISLNK(member.external_attr >> 16)
    if is_link or path.is_absolute() or not path.parts or any(p == ".." or p[1:2] == ":" for p in path.parts):
        raise _NotTheCorpusError(f"its member {member.filename!r} is a link or leads out of the folder")
    return path.parts


def _verify(release: Release, folder: Path) -> None:
    for pattern in release.contents:
        if not any(folder.glob(pattern)):
            raise _NotTheCorpusError(f"it has no {pattern}")
    if release.content_digest and content_digest(folder, release.contents) != release.content_digest:
        raise _NotTheCorpusError("its files differ from those of the pinned release")
    if (sums := folder / "SHA256SUMS.txt").is_file():  # as PhysioNet's archives have
        rows = (line.split(maxsplit=1) for line in sums.read_text("utf-8", "replace").splitlines())
        listed = {row[1].lstrip("*"): row[0] for row in rows if len(row) == 2}
        for path in folder.rglob("*"):
            name = path.relative_to(folder).as_posix()
            if name in listed and path != sums and _checksum(path, "sha256") != listed[name]:
                raise _NotTheCorpusError(f"{name} does not match its checksum")


def _checksum(path: Path, algorithm: str) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, lambda: hashlib.new(algorithm, usedforsecurity=False)).hexdigest()
