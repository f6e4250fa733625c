"""Where the user's scores and the libraries' indexes are kept, and the score files in a folder."""

import os
import re
import shutil
import tempfile
from contextlib import suppress
from pathlib import Path

import platformdirs

# In the order of preference, where one piece comes in several formats.
SCORE_SUFFIXES = (".txt", ".mu2", ".musicxml", ".xml", ".mxl")
HOME_VARIABLE = "SEYIR_SCORES_HOME"

_KEPT_IN_CACHE = 16
_NOT_SCORES = re.compile(r"(readme|licen[cs]e|copying|notice|changelog|requirements)\b", re.I)


def own_folder() -> Path:
    """The user's library, which need not exist yet."""
    if home := os.environ.get(HOME_VARIABLE):
        return Path(home, "scores")
    return platformdirs.user_data_path("seyir", appauthor=False) / "scores"


def cache_folder() -> Path:
    """A folder for what can be made again. It lasts only for this run if none can be written."""
    home = os.environ.get(HOME_VARIABLE)
    root = Path(home, "cache") if home else platformdirs.user_cache_path("seyir", appauthor=False)
    with suppress(OSError):
        (root / "scores").mkdir(parents=True, exist_ok=True)
        if os.access(root / "scores", os.W_OK):
            return root / "scores"
    if not _TEMPORARY:
        _TEMPORARY.append(tempfile.TemporaryDirectory(prefix="seyir-scores-"))
    return Path(_TEMPORARY[0].name)


_TEMPORARY: list[tempfile.TemporaryDirectory[str]] = []


def mark_used(cached: Path) -> None:
    """Put off the day on which `prune_cache` deletes this."""
    with suppress(OSError):
        os.utime(cached)


def prune_cache() -> None:
    """Delete all but the indexes and unpacked archives that were used last."""
    with suppress(OSError):
        newest = sorted(cache_folder().iterdir(), key=lambda path: -path.stat().st_mtime)
        for path in newest[_KEPT_IN_CACHE:]:
            if path.is_dir():
                shutil.rmtree(path)
            else:
                path.unlink()


def is_score_name(name: str) -> bool:
    """Whether a file of this name is meant to be a score."""
    return (
        name.lower().endswith(SCORE_SUFFIXES)
        and not name.startswith(".")
        and not _NOT_SCORES.match(name)
    )


def find_scores(folder: Path) -> tuple[dict[str, tuple[int, int]], list[str]]:
    """The size and date of each score file, by its path below `folder`, and what went wrong."""
    found: dict[str, tuple[int, int]] = {}
    problems: list[str] = []
    waiting = [""]
    while waiting:
        below = waiting.pop()
        try:
            items = list(os.scandir(folder / below))
        except OSError as error:
            problems.append(f"{folder / below}: cannot be read: {error.strerror}.")
            continue
        for item in items:
            try:
                if item.is_dir(follow_symlinks=False):
                    waiting += (
                        [] if item.name.startswith((".", "__MACOSX")) else [f"{below}{item.name}/"]
                    )
                elif is_score_name(item.name):
                    stat = item.stat()
                    found[below + item.name] = (stat.st_size, stat.st_mtime_ns)
            except OSError as error:
                problems.append(f"{item.path}: cannot be read: {error.strerror}.")
    return found, problems
