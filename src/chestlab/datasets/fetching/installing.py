"""From a corpus's archives to its verified folder."""

import logging
import shutil
from collections.abc import Sequence
from itertools import product
from pathlib import Path

from filelock import FileLock

from chestlab.datasets.fetching.catalogue import Release
from chestlab.datasets.fetching.download import DownloadError, download
from chestlab.datasets.fetching.unpacking import NotTheCorpusError, checksum, unpack
from chestlab.errors import InputError
from chestlab.files import atomic, digest, file_digest


def install(release: Release, folder: Path, sources: Sequence[str] = ()) -> bool:
    """Put a corpus in ``folder``, whole or not at all. False if it was there already.

    ``sources`` are files or addresses that stand in for the release's own, one for each archive.
    """
    if sources and len(sources) != len(release.archives):
        names = ", ".join(archive.url for archive in release.archives)
        raise InputError(f"Give --from once for each archive, in this order: {names}.")
    addresses = [(archive.url, *archive.mirrors) for archive in release.archives]
    downloads = folder.parent / ".downloads" / folder.name
    downloads.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(downloads.with_suffix(".lock")):
        if present := folder.is_dir() and any(folder.iterdir()):
            try:
                _verify(release, folder)
            except NotTheCorpusError as error:
                raise InputError(f"{folder} exists, but {error}. Move it away to fetch it again.") from error
        else:
            _install_first(release, folder, [sources] if sources else list(product(*addresses)), downloads)
        shutil.rmtree(downloads, ignore_errors=True)
    return not present


def _install_first(release: Release, folder: Path, choices: Sequence[Sequence[str]], downloads: Path) -> None:
    """From the first choice of sources that gives the corpus."""
    failures: list[str] = []
    for sources in choices:
        if failures:
            logging.getLogger(__name__).warning("That address failed. Trying %s", " and ".join(sources))
        try:
            files = [_obtain(source, downloads) for source in sources]
            with atomic(folder) as draft:
                for archive, file in zip(release.archives, files, strict=True):
                    unpack(archive, file, draft)
                _verify(release, draft)
            return
        except DownloadError as error:
            failures.append(str(error))
        except NotTheCorpusError as error:
            failures.append(f"{' and '.join(sources)}: {error}. Nothing was kept; try again.")
            for part in [path for source in sources for path in downloads.glob(f"{digest(source)}.*")]:
                part.unlink(missing_ok=True)  # resuming a wrong file would fail for ever
    raise InputError("\n".join(dict.fromkeys(failures)))


def content_digest(folder: Path, patterns: Sequence[str]) -> str:
    files = {path.relative_to(folder).as_posix(): path for glob in patterns for path in folder.glob(glob)}
    return digest({name: file_digest(path) for name, path in files.items()})


def _obtain(source: str, downloads: Path) -> Path:
    if "://" not in source and Path(source).is_file():
        return Path(source)
    downloads.mkdir(exist_ok=True)
    download(source, target := downloads / f"{digest(source)}.part")
    return target


def _verify(release: Release, folder: Path) -> None:
    for pattern in release.contents:
        if not any(folder.glob(pattern)):
            raise NotTheCorpusError(f"it has no {pattern}")
    if release.content_digest and content_digest(folder, release.contents) != release.content_digest:
        raise NotTheCorpusError("its files differ from those of the pinned release")
    if (sums := folder / "SHA256SUMS.txt").is_file():  # as PhysioNet's archives have
        rows = (line.split(maxsplit=1) for line in sums.read_text("utf-8", "replace").splitlines())
        listed = {row[1].lstrip("*"): row[0] for row in rows if len(row) == 2}
        for path in folder.rglob("*"):
            name = path.relative_to(folder).as_posix()
            if name in listed and path != sums and checksum(path, "sha256") != listed[name]:
                raise NotTheCorpusError(f"{name} does not match its checksum")
