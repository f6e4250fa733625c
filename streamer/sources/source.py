"""The interface that every source has."""

from collections.abc import Callable
from typing import Protocol

from seyir.dsp.frames import Samples
from seyir.streamer.live.state import SourceStatus
from seyir.streamer.sources.ring import Ring

RING_S = 20


class SampleFeed(Ring):
    """A ring of mono samples at a fixed rate. `lost` counts the silence that stands in for some."""

    def __init__(self, sample_rate: float) -> None:
        super().__init__(round(sample_rate * RING_S))
        self.sample_rate = sample_rate
        self.lost = 0
        self.on_write: Callable[[], object] = lambda: None  # wakes the reader

    def write(self, rows: Samples) -> None:
        super().write(rows)
        self.on_write()

    def lose(self, count: int) -> None:
        """Keep time right across `count` samples that never came."""
        self.write_silence(count)
        self.lost += count
        self.on_write()


class Source(Protocol):
    """A source of sound, which starts when it is made.

    `feed` is None until the rate is known, and new after a jump.
    """

    @property
    def feed(self) -> SampleFeed | None: ...

    @property
    def status(self) -> SourceStatus: ...

    def pause(self, paused: bool) -> None:
        """While paused, nothing enters the feed."""

    def close(self) -> None: ...
