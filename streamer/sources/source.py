"""The interface that every source has."""

from typing import Protocol

from seyir.streamer.live.state import SourceStatus
from seyir.streamer.sources.ring import Ring

RING_S = 20


class SampleFeed(Ring):
    """A ring of mono samples at a fixed rate. `lost` counts the silence that stands in for some."""

    def __init__(self, sample_rate: float) -> None:
        super().__init__(round(sample_rate * RING_S))
        self.sample_rate = sample_rate
        self.lost = 0

    def lose(self, count: int) -> None:
        """Keep time right across `count` samples that never came."""
        self.write_silence(count)
        self.lost += count


class Source(Protocol):
    """Starts when it is made. `feed` is None until the rate is known, and new after a jump."""

    @property
    def feed(self) -> SampleFeed | None: ...

    @property
    def status(self) -> SourceStatus: ...

    def pause(self, paused: bool) -> None:
        """While paused, nothing enters the feed."""

    def close(self) -> None: ...
