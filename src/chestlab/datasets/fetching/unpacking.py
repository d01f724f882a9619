"""Unpacking a zip file that may be damaged, or not the one that was meant."""

import hashlib
import shutil
import stat
import zipfile
import zlib
from pathlib import Path, PurePosixPath

from tqdm import tqdm

from chestlab.datasets.fetching.catalogue import Archive
from chestlab.errors import InputError


class NotTheCorpusError(Exception):
    """The files are not what the catalogue describes."""


def unpack(archive: Archive, file: Path, folder: Path) -> None:
    if archive.md5 and checksum(file, "md5") != archive.md5:
        raise NotTheCorpusError(f"its MD5 is not {archive.md5}")
    if not archive.zipped:
        folder.mkdir(exist_ok=True)
        shutil.copyfile(file, folder / PurePosixPath(archive.url).name)
        return
    try:
        with zipfile.ZipFile(file) as packed:
            members = [
                member
                for member in packed.infolist()
                if not member.is_dir() and "__MACOSX" not in member.filename
            ]
            if (size := sum(member.file_size for member in members)) > shutil.disk_usage(folder.parent).free:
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
        raise NotTheCorpusError(f"it is not a sound zip file ({error})") from error


def _inside(member: zipfile.ZipInfo) -> tuple[str, ...]:
    path = PurePosixPath(member.filename.replace("\\", "/"))
    is_link = stat.S_ISLNK(member.external_attr >> 16)
    if is_link or path.is_absolute() or not path.parts or any(p == ".." or p[1:2] == ":" for p in path.parts):
        raise NotTheCorpusError(f"its member {member.filename!r} is a link or leads out of the folder")
    return path.parts


def checksum(path: Path, algorithm: str) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, lambda: hashlib.new(algorithm, usedforsecurity=False)).hexdigest()
