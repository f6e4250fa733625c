"""Files sent from the page: the body of a PUT, with the name in `?name=`.

The name is only ever a label. The server chooses where the bytes go.
"""

import atexit
import re
import secrets
import shutil
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path

from filelock import BaseFileLock, FileLock
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request

from seyir.dsp.errors import SeyirError

MAX_UPLOAD_BYTES = 500_000_000
_FOLDER_PREFIX = "seyir-uploads-"


@cache
def upload_folder() -> Path:
    """This process's private folder for uploads, which goes when the process ends.

    The system drops the lock beside it however the process ends. So a folder whose lock is free
    was left by one that was killed, and the next to start removes it.
    """
    try:
        root = Path(tempfile.gettempdir())
        for left in root.glob(_FOLDER_PREFIX + "[0-9a-f]" * 16):
            with suppress(OSError):  # it is in use, or another user's
                _remove(left, _locked(left))
        folder = root / f"{_FOLDER_PREFIX}{secrets.token_hex(8)}"
        atexit.register(_remove, folder, _locked(folder))
        folder.mkdir(mode=0o700)
    except OSError as error:
        raise SeyirError("There is no room for an upload. Set TMPDIR to a folder.") from error
    return folder


def _locked(folder: Path) -> BaseFileLock:
    lock = FileLock(f"{folder}.lock", mode=0o600, thread_local=False)
    lock.acquire(timeout=0)
    return lock


def _remove(folder: Path, lock: BaseFileLock) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    lock.release()
    with suppress(OSError):
        Path(lock.lock_file).unlink()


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
