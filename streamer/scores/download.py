"""The SymbTr collection, fetched from its authors into a library."""

import http.client
import os
import shutil
import ssl
import tempfile
import urllib.error
import urllib.request
from collections.abc import Callable
from pathlib import Path
from typing import Any

import certifi

from seyir.dsp.errors import SeyirError
from seyir.streamer.files.atomic import atomic_write
from seyir.streamer.scores.archives import MAX_ARCHIVE_BYTES, is_archive
from seyir.streamer.scores.changes import AddedScores, add_scores, library_folder
from seyir.streamer.scores.index import ReportProgress

SYMBTR_URL = "https://github.com/MTG/SymbTr/archive/refs/tags/v2.4.3.tar.gz"
URL_VARIABLE = "SEYIR_SYMBTR_URL"
SYMBTR_FOLDER = "symbtr"
SYMBTR_LICENCE = (
    "SymbTr v2.4.3 holds 2,200 scores, compiled by M. Kemal Karaosmanoğlu (github.com/MTG/SymbTr). "
    "Its licence is CC BY-NC-SA 4.0: give credit, make no commercial use of it, and share what you "
    "make of it on the same terms. See https://creativecommons.org/licenses/by-nc-sa/4.0/"
)

_SILENCE_S = 30
_BLOCK_BYTES = 2**16
_BY_HAND = f"Try again, or fetch {SYMBTR_URL} yourself and add that file."


def download_symbtr(
    folder: Path | None = None,
    fetching: Callable[[int, int | None], None] | None = None,
    adding: ReportProgress | None = None,
) -> AddedScores:
    """Add SymbTr to `folder`, or to the user's own library. A failed download adds nothing.

    `fetching` gets the bytes so far, and their total if the server gives it. `adding` then gets
    the pieces done, and their number.
    """
    root = library_folder(folder)
    with tempfile.TemporaryDirectory(prefix="seyir-scores-") as scratch:
        archive = Path(scratch, "download")
        _fetch(os.environ.get(URL_VARIABLE, SYMBTR_URL), archive, fetching)
        if not archive.stat().st_size or not is_archive(archive):
            raise SeyirError(
                "SymbTr could not be downloaded: the reply is not an archive. "
                "If this network has a sign-in page, sign in and try again."
            )
        added = add_scores(
            archive,
            root,
            adding,
            label="SymbTr",
            below=SYMBTR_FOLDER,
            wanted=lambda file: file.parent.name in ("txt", "mu2"),
        )
    if (root / SYMBTR_FOLDER).is_dir():
        with atomic_write(root / SYMBTR_FOLDER / "LICENSE") as file:
            file.write(SYMBTR_LICENCE + "\n")
    return added


def remove_symbtr(folder: Path | None = None) -> None:
    """Delete what `download_symbtr` added."""
    downloaded = library_folder(folder) / SYMBTR_FOLDER
    notice = downloaded / "LICENSE"
    if not (notice.is_file() and notice.read_bytes().startswith(b"SymbTr v")):
        raise SeyirError("SymbTr was not downloaded into this library. Remove scores by name.")
    shutil.rmtree(downloaded)


class _SafeRedirects(urllib.request.HTTPRedirectHandler):
    """A follower of redirects that never leaves HTTPS for something weaker."""

    def redirect_request(self, req: urllib.request.Request, *reply: Any) -> Any:
        following = super().redirect_request(req, *reply)
        if following and following.type not in ("https", req.type):
            raise urllib.error.URLError("the server redirects to an unsafe address")
        return following


def _fetch(url: str, path: Path, progress: Callable[[int, int | None], None] | None) -> None:
    trusted = ssl.create_default_context()
    trusted.load_verify_locations(certifi.where())  # Python for macOS comes with no authorities
    opener = urllib.request.build_opener(
        _SafeRedirects, urllib.request.HTTPSHandler(context=trusted)
    )
    try:
        with opener.open(url, timeout=_SILENCE_S) as reply, path.open("wb") as file:
            length = reply.headers.get("Content-Length", "")
            total = int(length) if length.isdecimal() else None
            while block := reply.read(_BLOCK_BYTES):
                file.write(block)
                if max(file.tell(), total or 0) > MAX_ARCHIVE_BYTES:
                    raise urllib.error.URLError("the reply is far larger than SymbTr")
                if progress:
                    progress(file.tell(), total)
            if total and file.tell() < total:
                raise http.client.IncompleteRead(b"")
    except (OSError, ValueError, http.client.HTTPException) as error:
        raise SeyirError(f"SymbTr could not be downloaded: {_cause(error)}. {_BY_HAND}") from None


def _cause(error: object) -> str:
    if isinstance(error, urllib.error.HTTPError):
        return f"the server answers with error {error.code}"
    if isinstance(error, urllib.error.URLError):
        return _cause(error.reason)
    if isinstance(error, http.client.HTTPException | ConnectionResetError):
        return "the connection was cut"
    if isinstance(error, TimeoutError):
        return "the server does not answer"
    return str(getattr(error, "strerror", None) or error)
