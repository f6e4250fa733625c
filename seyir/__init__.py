"""Seyir: a real-time pitch tracker for Turkish makam music."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from seyir.tracker import Tracker

__all__ = ["Tracker"]


def __getattr__(name: str) -> object:
    # Imported late, so that `seyir --help` does not wait for numpy.
    if name == "Tracker":
        from seyir.tracker import Tracker

        return Tracker
    raise AttributeError(f"module 'seyir' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
