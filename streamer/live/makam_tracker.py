"""Frames to what the music is taken to be: makam, karar, names."""

from collections import deque
from dataclasses import replace

from seyir.dsp.frames import Frames, Samples, join
from seyir.dsp.recognition import systems
from seyir.dsp.recognition.cesni import CesniFinder
from seyir.dsp.recognition.guess import Guess
from seyir.dsp.tuning.ahenks import ahenk_of
from seyir.dsp.tuning.grid import Grid
from seyir.dsp.tuning.makams import MAKAMS
from seyir.dsp.tuning.perdes import perde_name
from seyir.streamer.live.guess_hysteresis import GuessHysteresis
from seyir.streamer.live.history import PitchHistogram
from seyir.streamer.live.reading import Reading
from seyir.streamer.live.state import Moment, Settings

_GUESS_EVERY_S = 0.45
_TIMELINE_S = 600
_TIMELINE_CANDIDATES = 3


class MakamTracker:
    """Gathers frames, and renews its `reading` two or three times a second."""

    def __init__(self, settings: Settings) -> None:
        self._recognizer = systems.create(
            settings.recognizer, features=settings.features, model=settings.model
        )
        self.makams = tuple(dict.fromkeys((*MAKAMS, *self._recognizer.makams)))
        self.settings = self._spelled(settings)
        self._cesni = CesniFinder()
        self._grid: tuple[object, Grid] | None = None
        self._time_s = self._guessed_s = 0.0
        self._pending: list[Frames] = []
        self.reset()

    def reset(self) -> None:
        self._recognizer.reset()
        self._cesni.reset()
        self._firmness = GuessHysteresis()
        self._pending = []
        self.histogram = PitchHistogram()
        self.timeline: deque[Moment] = deque(maxlen=_TIMELINE_S)
        self.reading = self._read(self._guess(ended=False), at_once=True)

    def configure(self, settings: Settings) -> None:
        """Apply other locks or names to all that has been heard."""
        settings = self._spelled(settings)
        before, self.settings = self.settings, settings
        relocked = (before.makam, before.tonic_hz) != (settings.makam, settings.tonic_hz)
        if relocked:
            self._firmness = GuessHysteresis()
        self.reading = self._read(self._guess(ended=False), at_once=relocked)

    def push(self, frames: Frames, samples: Samples, sample_rate: float) -> None:
        self._recognizer.push_audio(samples, sample_rate)
        if len(frames.time_s):
            self._pending.append(frames)
            self._time_s = float(frames.time_s[-1])
            if self._time_s - self._guessed_s >= _GUESS_EVERY_S:
                self.update()

    def update(self, *, ended: bool = False) -> None:
        frames, self._pending = join(self._pending), []
        self._recognizer.push(frames)
        self._cesni.push(frames)
        self.histogram.push(frames)
        self._guessed_s = self._time_s
        guess = self._guess(ended=ended)
        self.reading = self._read(guess, at_once=ended)
        if not self.timeline or int(self._time_s) > int(self.timeline[-1].time_s):
            top = Guess(guess.candidates[:_TIMELINE_CANDIDATES])
            self.timeline.append(Moment(self._time_s, top))

    def _spelled(self, settings: Settings) -> Settings:
        """With the locked makam as a slug, or as a label of the user's own model."""
        makam = settings.makam and systems.find_label(settings.makam, self._recognizer)
        return replace(settings, makam=makam)

    def _guess(self, *, ended: bool) -> Guess:
        locks = self.settings
        return self._recognizer.guess(tonic_hz=locks.tonic_hz, makam=locks.makam, ended=ended)

    def _read(self, guess: Guess, *, at_once: bool) -> Reading:
        firm = self._firmness.update(self._time_s, guess, at_once=at_once)
        makam = self.settings.makam or (firm.makam if firm else None)
        tonic_hz = self.settings.tonic_hz or (firm.tonic_hz if firm else None)
        grid = self._lay_grid(makam, tonic_hz)
        if not (makam in MAKAMS and makam and tonic_hz):
            return Reading(grid=grid, guess=guess, makam=makam, tonic_hz=tonic_hz)
        cesni = self._cesni.last(tonic_hz, makam)
        return Reading(
            grid=grid,
            guess=guess,
            makam=makam,
            tonic_hz=tonic_hz,
            karar_perde=perde_name(MAKAMS[makam].karar_commas),
            family=(makam,),
            ahenk=ahenk_of(tonic_hz, MAKAMS[makam].karar_commas),
            cesni=cesni.name if cesni else None,
            cesni_size=cesni.size if cesni else 0,
            cesni_perde=grid.nearest(cesni.root_commas).name if cesni else "",
        )

    def _lay_grid(self, makam: str | None, tonic_hz: float | None) -> Grid:
        tuning, ahenk = self.settings.tuning, self.settings.ahenk
        key = (tuning, makam, tonic_hz, ahenk)
        if self._grid is None or self._grid[0] != key:
            self._grid = key, tuning.grid(makam=makam, tonic_hz=tonic_hz, ahenk=ahenk)
        return self._grid[1]
