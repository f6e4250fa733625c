"""Changes to the library, made in a process of their own: reading SymbTr takes ten seconds."""

import json
import time
from contextlib import suppress
from functools import partial
from pathlib import Path

from seyir.streamer.scores.archives import safe_name
from seyir.streamer.scores.changes import add_scores, remove_scores
from seyir.streamer.scores.download import download_symbtr

_MOST_PROBLEMS = 20
_GAUGE_PERIOD_S = 0.1


def add(folder: Path | None, upload: Path, name: str) -> dict[str, object]:
    """Add the score or the archive that the user calls `name`, which names a lone score."""
    named = upload.rename(upload.with_name(safe_name(name)))
    added = add_scores(named, folder, label=name)
    return {"added": len(added.names), "problems": added.problems[:_MOST_PROBLEMS]}


def remove(folder: Path | None, name: str) -> None:
    remove_scores([name], folder)


def download(folder: Path | None, gauge: Path) -> int:
    """Fetch SymbTr, keeping `[stage, done, total]` in the file `gauge`. Returns how many came."""
    due = 0.0

    def report(stage: str, done: int, total: int | None) -> None:
        nonlocal due
        if time.monotonic() >= due:
            due = time.monotonic() + _GAUGE_PERIOD_S
            with suppress(OSError):
                gauge.write_text(json.dumps([stage, done, total]), "utf-8")

    added = download_symbtr(folder, partial(report, "fetching"), partial(report, "reading"))
    return len(added.names)
