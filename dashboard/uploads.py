"""Files sent from the page: the body of a PUT, with the name in `?name=`.

The name is only ever a label. The server chooses where the bytes go.
"""

import re
import secrets
from pathlib import Path

from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request

from seyir.dsp.errors import SeyirError

MAX_UPLOAD_BYTES = 500_000_000


def too_large(limit_bytes: int) -> HTTPException:
    """The refusal of a body past `limit_bytes`."""
    limit = f"{limit_bytes / 1e6:g} MB" if limit_bytes >= 1e6 else f"{limit_bytes // 1024} kB"
    return HTTPException(413, f"That is too large. The limit is {limit}.")


def upload_name(request: Request) -> str:
    """What the user calls the file, without its folders."""
    name = re.split(r"[/\\]", request.query_params.get("name", ""))[-1]
    return "".join(filter(str.isprintable, name))[:200] or "upload"


async def read_upload(request: Request, *, limit_bytes: int) -> bytes:
    """A small upload, in memory."""
    if int(request.headers.get("content-length", 0)) > limit_bytes:
        raise too_large(limit_bytes)
    data = bytearray()
    async for chunk in request.stream():
        data += chunk
        if len(data) > limit_bytes:
            raise too_large(limit_bytes)
    return bytes(data)


async def save_upload(request: Request, folder: Path) -> Path:
    """Stream an upload into a new file in `folder`. One that is cut short leaves nothing."""
    path = folder / f"upload-{secrets.token_hex(8)}"
    complete = False
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with path.open("xb") as file:
            async for chunk in request.stream():
                await run_in_threadpool(file.write, chunk)
        complete = True
    except OSError as error:
        raise SeyirError(f"Cannot store the upload in {folder}: {error.strerror}.") from error
    finally:
        if not complete and path.exists():
            path.unlink()
    return path
