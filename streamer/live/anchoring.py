"""What settles the perdes' names besides the recognizer: the player's own word."""

from dataclasses import replace
from functools import lru_cache

from seyir.dsp.tuning.ahenks import AHENKS
from seyir.dsp.tuning.grid import Grid
from seyir.dsp.tuning.scales import Tempered
from seyir.dsp.tuning.tunings import AEU
from seyir.streamer.live.reading import Reading
from seyir.streamer.live.state import Settings


def anchored(reading: Reading, settings: Settings) -> Reading:
    """`reading`, with its names counted from the player's own rast until it has an ahenk."""
    if reading.ahenk or not settings.rast_hz or settings.tuning != AEU:
        return reading
    grid = _grid_on(settings.rast_hz, settings.ahenk, reading.grid.makam, reading.tonic_hz)
    return replace(reading, grid=grid)


def is_provisional(reading: Reading, settings: Settings) -> bool:
    """Whether the names rest on an ahenk that nobody chose. Those at concert pitch never do."""
    if settings.ahenk_chosen or isinstance(settings.tuning, Tempered):
        return False
    return not (reading.ahenk or settings.rast_hz if settings.tuning == AEU else reading.tonic_hz)


@lru_cache(maxsize=8)  # a grid must stay the same object until it changes
def _grid_on(rast_hz: float, ahenk: str, makam: str | None, tonic_hz: float | None) -> Grid:
    """The grid of `ahenk`, moved as a whole so that rast is at `rast_hz`."""
    ratio = rast_hz / AHENKS[ahenk].rast_hz
    grid = AEU.grid(makam=makam, tonic_hz=tonic_hz and tonic_hz / ratio, ahenk=ahenk)
    return replace(grid, karar_hz=grid.karar_hz * ratio)
