"""A first look at a file that a user names."""

import stat
from pathlib import Path

from seyir.dsp.errors import SeyirError

_HEAD_BYTES = 4096


def read_head(path: Path) -> bytes:
    """The first bytes of an ordinary file that is not empty. Anything else is refused."""
    try:
        mode = path.stat().st_mode
        if stat.S_ISDIR(mode):
            raise SeyirError(f"{path}: is a folder. Name a file in it.")
        if not stat.S_ISREG(mode):
            raise SeyirError(f"{path}: is a pipe or a device. Save it as a file first.")
        with path.open("rb") as file:
            head = file.read(_HEAD_BYTES)
    except FileNotFoundError:
        raise SeyirError(f"{path}: there is no such file.") from None
    except OSError as error:
        raise SeyirError(f"{path}: cannot be read: {error.strerror}.") from error
    if not head:
        raise SeyirError(f"{path}: the file is empty.")
    return head
