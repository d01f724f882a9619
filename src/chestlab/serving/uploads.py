"""Who may send a recording, and reading it from the request without touching the disk."""

import asyncio
import hmac
from collections.abc import AsyncGenerator
from http import HTTPStatus
from typing import NamedTuple
from urllib.parse import urlsplit

from fastapi import Request
from starlette.datastructures import UploadFile
from starlette.formparsers import MultiPartException, MultiPartParser
from starlette.requests import ClientDisconnect

from chestlab.serving.settings import Settings, is_loopback

_UPLOAD_SECONDS = 120
_ENVELOPE_BYTES = 4096  # the form's own headers do not count against the file
_HOW = "Send the recording as a file in the multipart field 'file', as in curl -F file=@cough.wav."


class RefusalError(Exception):
    """A request that is not served: its HTTP ``code``, and a ``status`` and ``message`` for the body."""

    def __init__(self, code: HTTPStatus, status: str, message: str) -> None:
        super().__init__(message)
        self.code, self.status, self.message = code, status, message


class File(NamedTuple):
    name: str  # only ever echoed
    content: bytes


class Upload(NamedTuple):
    files: list[File]  # the recordings of one case
    fields: list[tuple[str, str]]

    def covariates(self) -> dict[str, str]:
        """A field for each, such as ``age``; or fields named ``covariate``, each such as ``age=54``."""
        return dict(
            value.partition("=")[::2] if name == "covariate" else (name, value) for name, value in self.fields
        )


def admit(request: Request, settings: Settings) -> None:
    if settings.token:
        scheme, _, token = request.headers.get("authorization", "").partition(" ")
        if scheme.lower() != "bearer" or not hmac.compare_digest(token.encode(), settings.token.encode()):
            raise RefusalError(HTTPStatus.UNAUTHORIZED, "unauthorized", "Send 'Authorization: Bearer TOKEN'.")
    # Any web page can make a browser post to loopback, or point a name of its own at it.
    elif not _is_local(f"//{request.headers.get('host', '')}") or not _is_local(
        request.headers.get("origin", "//localhost")
    ):
        message = "With no token, only localhost is served. To serve other names or sites, set a token."
        raise RefusalError(HTTPStatus.FORBIDDEN, "forbidden", message)


async def read_upload(request: Request, settings: Settings, most_files: int) -> Upload:
    most = settings.max_bytes + _ENVELOPE_BYTES * most_files
    advice = f"The upload is over {settings.max_megabytes:g} MB. Send a shorter recording."
    too_large = RefusalError(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, "too_large", advice)
    if int(request.headers.get("content-length", 0)) > most:
        raise too_large
    if not request.headers.get("content-type", "").lower().startswith("multipart/form-data"):
        raise RefusalError(HTTPStatus.UNPROCESSABLE_ENTITY, "no_file", _HOW)

    async def counted() -> AsyncGenerator[bytes, None]:
        received = 0
        async for block in request.stream():
            if (received := received + len(block)) > most:
                raise too_large
            yield block

    parser = MultiPartParser(request.headers, counted(), max_files=most_files, max_fields=100)
    parser.spool_max_size = most  # or a long recording would be spooled to a temporary file
    try:
        async with asyncio.timeout(_UPLOAD_SECONDS):
            form = await parser.parse()
    except TimeoutError as error:
        raise RefusalError(HTTPStatus.REQUEST_TIMEOUT, "timeout", "The upload stalled. Try again.") from error
    except (MultiPartException, ValueError, ClientDisconnect) as error:
        message = f"The form cannot be read, or has more than {most_files} file(s). {_HOW}"
        raise RefusalError(HTTPStatus.BAD_REQUEST, "no_file", message) from error
    try:
        sent = [(name, value) for name, value in form.multi_items() if isinstance(value, UploadFile)]
        if {name for name, _ in sent} != {"file"}:
            raise RefusalError(HTTPStatus.UNPROCESSABLE_ENTITY, "no_file", _HOW)
        fields = [(name, value) for name, value in form.multi_items() if isinstance(value, str)]
        return Upload([File(file.filename or "", file.file.read()) for _, file in sent], fields)
    finally:
        await form.close()


def _is_local(address: str) -> bool:
    try:
        return is_loopback(urlsplit(address).hostname or "")
    except ValueError:
        return False
