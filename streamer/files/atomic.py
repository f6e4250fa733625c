"""Files that appear whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any, Literal

from seyir.dsp.errors import SeyirError


@contextmanager
def atomic_write(path: Path, mode: Literal["w", "wb"] = "w") -> Iterator[IO[Any]]:
    """Write beside `path`, and move the result there when the block ends without an error.

    Text is UTF-8 with its line ends as given. Missing folders are made. A device or a pipe, such
    as /dev/stdout, is written in place.
    """
    text: dict[str, Any] = {"encoding": "utf-8", "errors": "replace", "newline": ""}
    options = text if mode == "w" else {}
    partial = None
    try:
        if path.exists() and not path.is_file():
            with path.open(mode, **options) as file:
                yield file
            return
        target = path.resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        partial = target.with_name(f".seyir-{secrets.token_hex(6)}.part")
        with partial.open(mode.replace("w", "x"), **options) as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):  # a new file, or a disk without permissions
            shutil.copymode(target, partial)
        partial.replace(target)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise SeyirError(f"{path}: cannot be written: {error.strerror or error}.") from error
    finally:
        if partial:
            with suppress(OSError):
                partial.unlink()
