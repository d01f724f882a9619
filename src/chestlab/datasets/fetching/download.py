"""Downloading a file so that an interrupted download goes on where it stopped."""

import http.client
import urllib.error
import urllib.request
from http import HTTPStatus
from pathlib import Path

from tqdm import tqdm

from chestlab import __version__
from chestlab.errors import InputError

_TIMEOUT_SECONDS = 30


class DownloadError(InputError):
    """The address did not give the whole file. Another might."""


def download(url: str, target: Path) -> None:
    """Complete ``target``, which may hold the first part of the file already."""
    if not url.startswith(("https://", "http://")):
        raise InputError(f"'{url}' is no file and no http or https address. Check it.")
    have = target.stat().st_size if target.exists() else 0
    version = target.with_suffix(".version")
    headers = {"User-Agent": f"chestlab/{__version__}"}
    if have:
        headers["Range"] = f"bytes={have}-"
        if version.exists() and (known := version.read_text()):
            headers["If-Range"] = known  # the server starts again if the file has changed since
    try:
        with urllib.request.urlopen(
            urllib.request.Request(url, headers=headers), timeout=_TIMEOUT_SECONDS
        ) as reply:
            version.write_text(reply.headers["ETag"] or reply.headers["Last-Modified"] or "")
            _receive(reply, target, have if reply.status == HTTPStatus.PARTIAL_CONTENT else 0)
    except (urllib.error.URLError, http.client.HTTPException, ConnectionError, TimeoutError) as error:
        if have and getattr(error, "code", None) == HTTPStatus.REQUESTED_RANGE_NOT_SATISFIABLE:
            return  # all of it was here already
        raise DownloadError(
            f"The download of {url} stopped ({getattr(error, 'reason', error)}). Run the command again to "
            "resume it, or get the file another way and name it with --from."
        ) from error


def _receive(reply: http.client.HTTPResponse, target: Path, have: int) -> None:
    total = None if reply.length is None else have + reply.length
    with (
        target.open("ab" if have else "wb") as file,
        tqdm(desc="Downloading", total=total, initial=have, unit="B", unit_scale=True, mininterval=1) as bar,
    ):
        while block := reply.read1(2**20):
            bar.update(file.write(block))
        if total is not None and file.tell() < total:
            raise ConnectionError(f"{file.tell():,} of {total:,} bytes arrived")
