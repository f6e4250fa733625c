"""The token that guards a server beyond loopback. It is kept, so that links outlive a restart."""

import os
import re
import secrets
import warnings
from pathlib import Path

import platformdirs

from seyir.dsp.errors import InputWarning, UsageError

_TOKEN = re.compile(r"[A-Za-z0-9_-]{12,200}")


def checked_token(token: str) -> str:
    """A user's own token, if it is long enough and can stand in a link."""
    if not _TOKEN.fullmatch(token):
        raise UsageError("A token needs 12 to 200 ASCII letters, digits, - or _.")
    return token


def state_folder() -> Path:
    """Where this user's token and certificate are kept."""
    return platformdirs.user_state_path("seyir", appauthor=False)


def kept_token() -> str:
    """This user's token, made on first use. Deleting its file revokes every link."""
    path = state_folder() / "token"
    token = secrets.token_hex(16)
    try:
        if path.exists() and _TOKEN.fullmatch(kept := path.read_text("latin-1").strip()):
            return kept
        path.parent.mkdir(parents=True, exist_ok=True)
        with os.fdopen(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600), "w") as file:
            file.write(token)
    except OSError as error:
        warnings.warn(
            f"Cannot keep the token in {path} ({error.strerror}), so the links will change "
            "at the next start. Give --token to keep them.",
            InputWarning,
            stacklevel=2,
        )
    return token
