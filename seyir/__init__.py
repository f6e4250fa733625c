"""Seyir: a real-time pitch tracker for Turkish makam music."""

import os
from importlib import import_module
from typing import TYPE_CHECKING

# In a clone, `dsp` and its fellows stand beside this folder, with links to them inside it. Where
# links do not survive, as in git on Windows or in a source archive, Python is shown the way.
if not os.path.isdir(os.path.join(__path__[0], "dsp")):  # noqa: PTH112, PTH118 (pathlib is slow)
    __path__.append(os.path.dirname(__path__[0]))  # noqa: PTH120

if TYPE_CHECKING:
    from seyir.api.listener import Listener
    from seyir.api.makam import identify
    from seyir.api.pitch import Contour, evaluate, perde, track
    from seyir.api.practice import compare, notes, report
    from seyir.tracker import Tracker

__all__ = [
    "Contour",
    "Listener",
    "Tracker",
    "compare",
    "evaluate",
    "identify",
    "notes",
    "perde",
    "report",
    "track",
]

_MODULES = {
    "Tracker": "tracker",
    "Listener": "api.listener",
    "identify": "api.makam",
    **dict.fromkeys(("Contour", "evaluate", "perde", "track"), "api.pitch"),
    **dict.fromkeys(("compare", "notes", "report"), "api.practice"),
}


def __getattr__(name: str) -> object:
    # Imported late, so that `seyir --help` does not wait for numpy.
    if name in _MODULES:
        return getattr(import_module(f"seyir.{_MODULES[name]}"), name)
    raise AttributeError(f"module 'seyir' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
