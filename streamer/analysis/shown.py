"""What the page would show along a file: its own `MakamTracker`, run at full speed."""

from collections.abc import Iterator
from typing import NamedTuple

from seyir.streamer.analysis.hearing import Source
from seyir.streamer.analysis.identify import IdentifyOptions
from seyir.streamer.analysis.library_search import start_search
from seyir.streamer.live.makam_tracker import GUESS_EVERY_S, MakamTracker
from seyir.streamer.live.reading import Reading
from seyir.streamer.live.state import Settings


class TimedReading(NamedTuple):
    """The reading after `time_s` of the source."""

    time_s: float
    reading: Reading


def readings(source: Source, options: IdentifyOptions, every_s: float) -> Iterator[TimedReading]:
    """One at each multiple of `every_s`, or one at the end of a source that is shorter."""
    settings = Settings(makam=options.makam, tonic_hz=options.tonic_hz)
    tracker = MakamTracker(settings, options.create_recognizer(follow=True))
    search = start_search(options.scores)
    hearing = options.hearing(source, live=True)._replace(block_s=GUESS_EVERY_S, cut_s=every_s)
    told, end_s = 0, 0.0
    for end_s, frames, samples, sample_rate in hearing.blocks(source):
        if search:
            search.push(frames)
            tracker.pieces = search.candidates()
        tracker.push(frames, samples, sample_rate)
        if (count := int(end_s / every_s + 1e-6)) > told:
            told = count
            yield TimedReading(round(count * every_s, 6), tracker.reading)
    if not told:
        yield TimedReading(round(end_s, 3), tracker.reading)
