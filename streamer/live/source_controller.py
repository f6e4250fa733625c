"""Which source is playing, and how its samples reach the pipeline."""

from collections.abc import Callable
from dataclasses import replace

from seyir import recordings
from seyir.streamer.live.hum import HumFilter
from seyir.streamer.live.pipeline import LivePipeline
from seyir.streamer.live.state import Now, SourceStatus
from seyir.streamer.live.visitor_detector import VisitorDetector
from seyir.streamer.sources.file import FileSource
from seyir.streamer.sources.ring import Cursor
from seyir.streamer.sources.source import SampleFeed, Source

_LEAST_STEP_S = 0.018  # a step costs much the same whatever its length, and a screen shows no more
_FILE_STEP_S = 0.027  # a file wakes nobody, so this is its pace
_IDLE_S = 0.05
_STEP_S = 0.25  # the most sound analysed between two snapshots
_MOST_BEHIND_S = 1.5  # past this, sound is dropped to stay current
_CAUGHT_UP_S = 0.1


class SourceController:
    """The owner of the playing source, which hands its samples to the pipeline.

    It also loops the demo, and lets it stand in for a silent microphone. Not for two threads.
    """

    def __init__(
        self, pipeline: LivePipeline, *, audible: bool, wake: Callable[[], object]
    ) -> None:
        """A microphone's thread calls `wake` when there is enough sound for a `step`."""
        self._wake = wake
        self.patience_s = _IDLE_S  # the longest wait for the next `step`
        self.source: Source | None = None
        self.followed: tuple[SampleFeed, float] | None = None  # and the clock at its first sample
        self._pipeline, self._audible = pipeline, audible
        self._cursor: Cursor | None = None
        self._lost = self._dropped = 0
        self._finished = False
        self._pieces_played = 0
        self._visitor_detector: VisitorDetector | None = None
        self._invited_s: float | None = None
        self._hum = HumFilter()

    def use(self, source: Source | None) -> None:
        """Close whatever is playing, and start afresh on `source`."""
        detector, self._visitor_detector = self._visitor_detector, None
        for old in (self.source, detector.microphone if detector else None):
            if old:
                old.close()
        self._invited_s, self._hum = None, HumFilter()
        self._switch(source)

    def end_attracting(self) -> None:
        """Go back to the microphone, if the demo is standing in for it."""
        if self._visitor_detector:
            microphone, self._visitor_detector = self._visitor_detector.microphone, None
            self._replace(microphone)
            self._invited_s = None
            if feed := microphone.feed:
                self._follow(feed, feed.written)

    def next_piece(self) -> FileSource:
        """The demo's pieces in turn, or again and again the one whose score is chosen."""
        chosen = self._pipeline.settings.piece
        pieces = [p for p in recordings.PIECES if p.score_path.stem == chosen] or recordings.PIECES
        piece = pieces[self._pieces_played % len(pieces)]
        self._pieces_played += 1
        return FileSource(piece.audio_path, name=piece.title, kind="demo", audible=self._audible)

    def step(self) -> bool:
        """Analyse the next stretch of sound. Returns whether more is waiting."""
        self.patience_s = _IDLE_S
        if not self.source:
            return False
        if isinstance(self.source, FileSource):
            self.source.advance()
        status, feed = self.source.status, self.source.feed  # an end is read before its samples
        if isinstance(self.source, FileSource) and status.state == "running":
            self.patience_s = _FILE_STEP_S
        if feed is None:
            if status.state == "waiting" and self._pipeline.settings.attract:
                self._invited_s = self._pipeline.clock_s
                self._attract(self.source)
            return False
        cursor = self._follow(feed)
        if cursor.behind:
            self._analyse(feed, cursor)
        elif status.state == "ended" and not self._finished:
            self._finished = True
            self._pipeline.finish()
            if status.kind == "demo":
                self._replace(self.next_piece())
        self._mind_silence(status)
        return cursor.behind >= _LEAST_STEP_S * feed.sample_rate

    def drain(self) -> None:
        """Analyse what has been captured so far, as before a take is closed."""
        if self.followed and self._cursor:
            feed, end = self.followed[0], self.followed[0].written
            while self._cursor.position < end:
                self._analyse(feed, self._cursor)

    def now(self, *, shed_updates: int = 0) -> Now:
        status = self.source.status if self.source else SourceStatus()
        if (
            status.state == "ended"
            and self.source
            and (status.kind == "demo" or not self._finished)
        ):
            status = replace(status, state="running")  # until its last frames are out
        input_lost = status.state == "waiting"
        if self._visitor_detector:
            waiting = self._visitor_detector.microphone.status
            input_lost = waiting.state == "waiting"
            problem = waiting.problem or status.problem
            state = "running" if self._visitor_detector.hushing else status.state
            status = replace(status, state=state, problem=problem, browser=waiting.browser)
        behind = self._cursor.behind if self._cursor else 0
        return self._pipeline.now(
            status,
            shed_updates=shed_updates,
            input_lost=input_lost,
            inviting=self._invited_s is not None,
            dropped_samples=self._dropped,
            lag_s=behind / self.followed[0].sample_rate if self.followed else 0.0,
        )

    def _switch(self, source: Source | None) -> None:
        self._pipeline.stop()
        self._pipeline.reset()
        in_room = source and source.status.kind == "microphone"
        self._pipeline.hum = self._hum if in_room else None
        self._pipeline.demo_playing = bool(source and source.status.kind == "demo")
        self._pipeline.played_s = self._pipeline.clock_s
        self.source, self.followed, self._cursor = source, None, None

    def _replace(self, source: Source) -> None:
        assert self.source
        self.source.close()
        self._switch(source)

    def _follow(self, feed: SampleFeed, position: int = 0) -> Cursor:
        if not (self._cursor and self.followed and self.followed[0] is feed):
            self._pipeline.begin(feed.sample_rate)
            self._cursor, self._finished = Cursor(feed, position), False
            self._lost = feed.lost if position else 0
            self.followed = feed, self._pipeline.clock_s - position / feed.sample_rate
            if not isinstance(self.source, FileSource):
                feed.on_write = self._wake_if_due
        return self._cursor

    def _wake_if_due(self) -> None:
        cursor, followed = self._cursor, self.followed
        if cursor and followed and cursor.behind >= _LEAST_STEP_S * followed[0].sample_rate:
            self._wake()

    def _analyse(self, feed: SampleFeed, cursor: Cursor) -> None:
        rate, lost_at_source = feed.sample_rate, feed.lost
        self._dropped += lost_at_source - self._lost
        self._lost = lost_at_source
        late = cursor.behind > _MOST_BEHIND_S * rate
        lost, samples = cursor.read(
            cursor.behind - round(_CAUGHT_UP_S * rate) if late else round(_STEP_S * rate)
        )
        if late or lost:
            self._dropped += lost + len(samples)
            self._pipeline.skip(samples, lost=lost)
            return
        try:
            self._pipeline.push(samples)
        except Exception:
            self._dropped += len(samples)
            raise

    def _mind_silence(self, status: SourceStatus) -> None:
        pipeline, settings = self._pipeline, self._pipeline.settings
        if self._visitor_detector:
            visitor = self.source and self._visitor_detector.hears_visitor(self.source)
            if visitor or not settings.attract:
                self.end_attracting()
        elif self._invited_s is not None and pipeline.played_s > self._invited_s:
            self._invited_s = None
        elif (
            settings.reset_after_s
            and pipeline.clock_s - pipeline.played_s >= settings.reset_after_s
            and not pipeline.recording
        ):
            # Again and again, or a night's stray blips would open the next visitor's piece.
            invited_s = self._invited_s
            if invited_s is None or pipeline.clock_s - invited_s >= settings.reset_after_s:
                self._invited_s = pipeline.clock_s
                pipeline.reset()
            if settings.attract and status.kind == "microphone" and self.source:
                self._attract(self.source)

    def _attract(self, microphone: Source) -> None:
        piece = self.next_piece()
        self._visitor_detector = VisitorDetector(microphone, self._hum, self._pipeline.settings)
        self._switch(piece)
