"""The running chestlab as a wheel, made from its own files: a checkout and an installation give the same."""

import base64
import csv
import hashlib
import io
import zipfile
from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path

from chestlab import __version__
from chestlab.neural.ensemble import SHIPPED
from chestlab.packages import OF_A_MODEL
from chestlab.portable.imports import PACKAGE
from chestlab.portable.needs import Needs, pinned

VERSION = __version__ + OF_A_MODEL
WHEEL = f"chestlab-{VERSION}-py3-none-any.whl"
_INFO = f"chestlab-{VERSION}.dist-info"
_LEFT_OUT = (SHIPPED, PACKAGE / "workspace_template")


def write_wheel(needs: Needs, path: Path) -> None:
    """It has all the source, only the weights in use, and the screener's packages for its dependencies."""
    files = {_place(file): file for file in needs.weights} | dict(sorted(needs.own_files.items()))
    added = {place: file.read_bytes() for place, file in files.items()} | _description(needs)
    source, listed = _source()
    added[f"{_INFO}/RECORD"] = listed + _record(added) + f"{_INFO}/RECORD,,\n".encode()
    path.write_bytes(zipped(added, after=source))


def zipped(contents: Mapping[str, bytes], *, after: bytes = b"") -> bytes:
    """With no dates, so that the same content gives the same bytes."""
    with zipfile.ZipFile(buffer := io.BytesIO(after), "a") as archive:
        for place, content in contents.items():
            entry = zipfile.ZipInfo(place)
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


@cache
def _source() -> tuple[bytes, bytes]:
    """The archive and its list of files, made once for all the runs of a process."""
    contents = {_place(file): file.read_bytes() for file in _files_in(PACKAGE)}
    return zipped(contents), _record(contents)


def _files_in(folder: Path) -> Iterator[Path]:
    for entry in sorted(folder.glob("[!.]*")):
        if entry.is_file():
            yield entry
        elif entry.name != "__pycache__" and entry not in _LEFT_OUT and folder != PACKAGE / "shipped":
            yield from _files_in(entry)


def _place(file: Path) -> str:
    return file.relative_to(PACKAGE.parent).as_posix()


def _description(needs: Needs) -> dict[str, bytes]:
    files = {
        "METADATA": [
            "Metadata-Version: 2.1",
            "Name: chestlab",
            f"Version: {VERSION}",
            "Summary: The code that scores with one saved model",
            "License: MIT",
            "Requires-Python: >=3.11",
            "Provides-Extra: serve",
            *(f"Requires-Dist: {pin}" for pin in pinned(needs.packages)),
            *(f'Requires-Dist: {pin}; extra == "serve"' for pin in pinned(needs.packages_to_serve)),
        ],
        "WHEEL": ["Wheel-Version: 1.0", "Generator: chestlab", "Root-Is-Purelib: true", "Tag: py3-none-any"],
        "entry_points.txt": ["[console_scripts]", "chestlab = chestlab.cli:main"],
    }
    return {f"{_INFO}/{name}": "\n".join([*lines, ""]).encode() for name, lines in files.items()}


def _record(contents: Mapping[str, bytes]) -> bytes:
    writer = csv.writer(text := io.StringIO(), lineterminator="\n")
    for place, content in contents.items():
        checksum = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
        writer.writerow([place, f"sha256={checksum}", len(content)])
    return text.getvalue().encode()
