"""All that the engine does with samples, without its threads and sources."""

import time
from dataclasses import replace
from typing import Any

import numpy as np

from seyir.dsp.alignment.follower import CELL_S
from seyir.dsp.errors import SeyirError
from seyir.dsp.frames import Frames, Samples, join
from seyir.dsp.practice.drone import DroneCanceller
from seyir.dsp.tuning.labels import PerdeNamer
from seyir.streamer.live.anchoring import ReadingAnchor, is_provisional
from seyir.streamer.live.history import TraceHistory
from seyir.streamer.live.hum import HumFilter
from seyir.streamer.live.makam_tracker import MakamTracker
from seyir.streamer.live.meters import LevelMeter, PresenceDetector
from seyir.streamer.live.piece_tracker import PieceTracker
from seyir.streamer.live.reading import Reading
from seyir.streamer.live.recorder import Recorder
from seyir.streamer.live.state import Now, Settings, SourceStatus, TakeStatus
from seyir.streamer.live.tracking import TrackingRun
from seyir.streamer.scores.index import ReportProgress
from seyir.streamer.scores.library import Library, open_library
from seyir.streamer.takes import TakeAbout, TakeStore

_NO_SAMPLES: Samples = np.empty(0, np.float32)


class LivePipeline:
    """The chain from samples to `Now`. Its one clock runs on across runs of sound.

    Not for two threads at once.
    """

    def __init__(
        self,
        settings: Settings,
        *,
        threaded: bool = True,
        progress: ReportProgress | None = None,
    ) -> None:
        """If `threaded`, pieces are searched for aside. `progress` is that of reading scores."""
        self.makam_tracker = MakamTracker(settings)
        self.library = open_library(settings.scores, demo=True, progress=progress)
        self.piece_tracker = PieceTracker(self.library, threaded=threaded)
        self.piece_tracker.choose(settings.piece)
        self._unfollowed: list[Frames] = []
        self._followed_s = 0.0
        self.demo_playing = False  # only then are the demo's scores worth a search of their own
        self._anchor = ReadingAnchor()
        self.trace = TraceHistory()
        self._namer = PerdeNamer()
        self.clock_s = 0.0
        self.played_s = 0.0  # when someone last played
        self.epoch = 0
        self.hum: HumFilter | None = None  # of the room that is being heard, if it is one
        self._sample_rate = 0.0
        self._tracking: TrackingRun | None = None
        self._drone: DroneCanceller | None = None
        self._level, self._presence = LevelMeter(), PresenceDetector()
        self._time_s = self._f0_hz = self._final_at = 0.0
        self._recorder: Recorder | None = None
        self._failed_take: TakeStatus | None = None

    @property
    def settings(self) -> Settings:
        return self.makam_tracker.settings

    @property
    def reading(self) -> Reading:
        return self._anchor.apply(
            self.makam_tracker.reading, self.settings, self.piece_tracker.place
        )

    @property
    def recording(self) -> bool:
        return self._recorder is not None

    def begin(self, sample_rate: float) -> None:
        """What follows is a new run of sound, at `sample_rate`."""
        self._end_run()
        if self._recorder and sample_rate != self._sample_rate:
            problem = "Recording stopped, because the new source has another sample rate."
            self._fail_take(replace(self._recorder.status, recording=False, problem=problem))
        self._sample_rate = sample_rate
        self._listen_for_drone()
        self.epoch += 1

    def push(self, samples: Samples) -> None:
        """If this fails, the take and the clock still have `samples`, and the rest starts anew."""
        if self._recorder:
            self._recorder.write(samples)
        end_s = self.clock_s + len(samples) / self._sample_rate
        try:
            self._analyse(samples)
        except Exception:
            self._tracking, self.clock_s = None, end_s
            self._listen_for_drone()
            self.reset()
            raise

    def skip(self, samples: Samples, *, lost: int = 0) -> None:
        """Pass `lost` samples and then `samples` by, unanalysed. A take still gets them."""
        if self._recorder:
            for start in range(0, lost, round(self._sample_rate)):
                self._recorder.write(np.zeros(min(round(self._sample_rate), lost - start), "f"))
            self._recorder.write(samples)
        self._end_run(skipping=lost + len(samples))

    def finish(self) -> None:
        """The piece is over."""
        self.stop()
        self.makam_tracker.update(ended=True)

    def stop(self) -> None:
        """The sound is over."""
        self._end_run()
        self._f0_hz = 0.0
        self._namer, self._level = PerdeNamer(), LevelMeter()

    def reset(self) -> None:
        self.makam_tracker.reset()
        self.piece_tracker.reset()
        self._unfollowed = []
        self.epoch += 1

    def configure(self, settings: Settings, makams: MakamTracker | None = None) -> None:
        """`makams` replaces the present one when the recognizer changes."""
        before = self.settings
        self.piece_tracker.choose(settings.piece)
        try:
            (makams or self.makam_tracker).configure(settings)
        except SeyirError:
            self.piece_tracker.choose(before.piece)
            raise
        self.makam_tracker = makams or self.makam_tracker
        if settings.tracker != before.tracker:
            self._end_run()
        if settings.drone_hz != before.drone_hz:
            self._listen_for_drone()

    def use_library(self, library: Library) -> None:
        self.library = library
        self.piece_tracker.set_library(library)

    def start_take(self, takes: TakeStore) -> str:
        if not self._recorder:
            writer = takes.begin(round(self._sample_rate), self._about())
            self._recorder, self._failed_take = Recorder(writer, start_s=self.clock_s), None
        return self._recorder.writer.id

    def stop_take(self) -> Recorder | None:
        """Hand over the take's last frames. The caller closes its writer."""
        if self._recorder:
            self._end_run()
        recorder, self._recorder, self._failed_take = self._recorder, None, None
        return recorder

    def now(self, source: SourceStatus, **known: Any) -> Now:
        """`known` are the fields of `Now` that only the source's owner can fill."""
        reading = self.reading
        self._namer.regrid(reading.grid)  # at once: in a pause no frame will come to do it
        return Now(
            settings=self.settings,
            source=source,
            reading=reading,
            time_s=self._time_s,
            f0_hz=self._f0_hz,
            label=self._namer.label(),
            centre_hz=self._namer.centre_hz,
            held=self._namer.held,
            provisional=is_provisional(reading, self.settings),
            outside_hz=self._tracking.outside_hz if self._tracking else 0.0,
            piece=self.piece_tracker.place,
            level_db=self._level.level_db,
            clipping=self._level.clipping,
            silence_s=self.clock_s - self.played_s,
            take=self._recorder.status if self._recorder else self._failed_take,
            epoch=self.epoch,
            final_at=self._final_at,
            **known,
        )

    def _analyse(self, samples: Samples) -> None:
        if self._tracking is None:
            self._tracking = TrackingRun(self.settings, self._sample_rate, start_s=self.clock_s)
        self._level.push(samples, self._sample_rate)
        heard = self._drone.process(samples) if self._drone else samples
        frames = self._tracking.push(heard)
        self.clock_s = self._tracking.clock_s
        self._accept(frames, heard)

    def _listen_for_drone(self) -> None:
        hz = self.settings.drone_hz
        self._drone = DroneCanceller(self._sample_rate, hz) if hz and self._sample_rate else None

    def _end_run(self, *, skipping: int = 0) -> None:
        tracking, self._tracking = self._tracking, None
        if tracking is None and skipping:
            tracking = TrackingRun(self.settings, self._sample_rate, start_s=self.clock_s)
        if tracking:
            frames = tracking.flush(skipping=skipping)
            self.clock_s = tracking.clock_s
            self._accept(frames, _NO_SAMPLES)

    def _accept(self, frames: Frames, heard: Samples) -> None:
        if self._recorder:
            self._recorder.write(_NO_SAMPLES, frames)
            self._recorder.writer.describe(self._about())
            if self._recorder.writer.problem:
                self._fail_take(self._recorder.status)
        if len(frames.time_s):
            self._final_at = time.time()
            if self.hum and self.settings.reset_after_s:  # a tuner must name even a steady tone
                self.hum.learn(frames, self._level.level_db)
                frames = self.hum.remove(frames, self._level.level_db)
            self.trace.push(frames, self._level.level_db)
            grid = self.reading.grid
            for time_s, f0_hz in zip(frames.time_s.tolist(), frames.f0_hz.tolist(), strict=True):
                self._namer.push(time_s, f0_hz, grid)
            self._time_s, self._f0_hz = time_s, f0_hz
            if self._presence.push(frames):
                self.played_s = self.clock_s
            if self.library.own_count or self.demo_playing or self.settings.piece:
                self._follow_piece(frames)
        self.makam_tracker.pieces = self.piece_tracker.candidates
        self.makam_tracker.push(frames, heard, self._sample_rate)

    def _follow_piece(self, frames: Frames) -> None:
        """The follower moves only once in a cell, and a push costs it the same for fewer frames."""
        self._unfollowed.append(frames)
        if frames.time_s[-1] - self._followed_s >= 0.9 * CELL_S:
            gathered, self._unfollowed = join(self._unfollowed), []
            self._followed_s = float(frames.time_s[-1])
            self.piece_tracker.push(gathered)

    def _fail_take(self, status: TakeStatus) -> None:
        assert self._recorder
        self._recorder.writer.close(wait=False)
        self._recorder, self._failed_take = None, status

    def _about(self) -> TakeAbout:
        settings, reading, piece = self.settings, self.reading, self.piece_tracker.place
        chosen = {
            "makam": settings.makam or settings.piece,
            "tonic": settings.tonic_hz or settings.ahenk_chosen or settings.rast_hz,
        }
        return TakeAbout(
            makam=reading.makam,
            tonic_hz=reading.tonic_hz,
            tuning=settings.tuning,
            method=settings.method,
            drone_hz=settings.drone_hz,
            guessed=tuple(name for name, told in chosen.items() if not told),
            piece=piece.score.name if piece else None,
        )
