"""Frames to what the music is taken to be: makam, karar, names."""

from collections import deque
from collections.abc import Sequence
from dataclasses import replace

from seyir.dsp.frames import Frames, Samples, join
from seyir.dsp.recognition import systems
from seyir.dsp.recognition.cesni import CesniFinder
from seyir.dsp.recognition.guess import Guess, PieceMatch, Recognizer
from seyir.dsp.tuning.ahenks import ahenk_of
from seyir.dsp.tuning.commas import commas_between
from seyir.dsp.tuning.grid import Grid
from seyir.dsp.tuning.makams import MAKAMS
from seyir.dsp.tuning.perdes import perde_name
from seyir.streamer.live.guess_hysteresis import FirmGuess, GuessHysteresis
from seyir.streamer.live.history import PitchHistogram
from seyir.streamer.live.reading import Reading
from seyir.streamer.live.state import Moment, Settings

GUESS_EVERY_S = 1.0

_TIMELINE_S = 600
_SCALE_EVERY_S = 4.0


class MakamTracker:
    """The keeper of the `reading`, which it renews at each second of the frames' clock.

    Its owner keeps `pieces` up to date with the piece search's candidates. A `recognizer` that is
    given stands in for that of the settings.
    """

    def __init__(self, settings: Settings, recognizer: Recognizer | None = None) -> None:
        self._recognizer = recognizer or systems.create(
            settings.recognizer,
            features=settings.features,
            model=settings.model,
            theory_only=settings.theory_only,
        )
        self.makams = tuple(dict.fromkeys((*MAKAMS, *self._recognizer.makams)))
        self.settings = self._spelled(settings)
        self._cesni = CesniFinder()
        self._grid: tuple[object, Grid] | None = None
        self._time_s = self._guessed_s = 0.0
        self._piece_number = -1
        self.reset()

    def reset(self) -> None:
        self._recognizer.reset()
        self._cesni.reset()
        self._hysteresis = GuessHysteresis()
        self._pending: list[Frames] = []
        self._piece_number += 1
        self._piece_start_s: float | None = None
        self._scale_hz: tuple[float, ...] = ()
        self._scale_s = 0.0
        self.pieces: Sequence[PieceMatch] = ()
        self.histogram = PitchHistogram()
        self.timeline: deque[Moment] = deque(maxlen=_TIMELINE_S)
        self.reading = self._read(self._guess(ended=False), at_once=True)

    def configure(self, settings: Settings) -> None:
        """Apply other locks or names to all that has been heard."""
        settings = self._spelled(settings)
        before, self.settings = self.settings, settings
        relocked = (before.makam, before.tonic_hz) != (settings.makam, settings.tonic_hz)
        if relocked:
            self._hysteresis = GuessHysteresis()
        self.reading = self._read(self._guess(ended=False), at_once=relocked)

    def push(self, frames: Frames, samples: Samples, sample_rate: float) -> None:
        self._recognizer.push_audio(samples, sample_rate)
        if len(frames.time_s):
            self._pending.append(frames)
            self._time_s = float(frames.time_s[-1])
            if self._time_s // GUESS_EVERY_S != self._guessed_s // GUESS_EVERY_S:
                self.update()

    def update(self, *, ended: bool = False) -> None:
        frames, self._pending = join(self._pending), []
        self._recognizer.push(frames)
        self._cesni.push(frames)
        self._guessed_s = self._time_s
        guess = self._guess(ended=ended)
        if guess.candidates and self._recognizer.piece_start_s != self._piece_start_s:
            if self._piece_start_s is not None:
                self._piece_number += 1
                self.histogram, self._scale_hz = PitchHistogram(), ()
            self._piece_start_s = self._recognizer.piece_start_s
        due = ended or not self._scale_hz or abs(self._time_s - self._scale_s) > _SCALE_EVERY_S
        if guess.scale_hz and due:  # it is read as a sentence, so it must hold still
            self._scale_hz, self._scale_s = guess.scale_hz, self._time_s
        self.histogram.push(frames)
        self.reading = self._read(guess, at_once=ended)
        if not self.timeline or int(self._time_s) > int(self.timeline[-1].time_s):
            self.timeline.append(Moment(self._time_s, Guess(guess.candidates)))

    def _spelled(self, settings: Settings) -> Settings:
        """With the locked makam as a slug, or as a label of the user's own model."""
        makam = settings.makam and systems.find_label(settings.makam, self._recognizer)
        return replace(settings, makam=makam)

    def _guess(self, *, ended: bool) -> Guess:
        locks = self.settings
        return self._recognizer.guess(
            tonic_hz=locks.tonic_hz, makam=locks.makam, ended=ended, pieces=self.pieces
        )

    def _read(self, guess: Guess, *, at_once: bool) -> Reading:
        firm = self._hysteresis.update(self._time_s, guess, at_once=at_once)
        if locked := self.settings.makam:
            firm = FirmGuess(firm.tonic_hz, locked, (locked,), locked)
        tonic_hz = self.settings.tonic_hz or firm.tonic_hz
        theory = MAKAMS.get(firm.names_from or "")
        ahenk = ahenk_of(tonic_hz, theory.karar_commas) if theory and tonic_hz else None
        # The held statement lays the grid, so that the names stay still while a family reshuffles.
        grid = self._lay_grid(firm.names_from, tonic_hz)
        origin_hz = tonic_hz or min(self._scale_hz, default=1.0)
        reading = Reading(
            grid=grid,
            guess=guess,
            tonic_hz=tonic_hz,
            karar_perde=perde_name(theory.karar_commas) if theory and tonic_hz else "",
            ahenk=ahenk,
            family=firm.family,
            makam=firm.makam,
            near=guess.near if tonic_hz and not firm.makam else None,
            scale_commas=tuple(round(commas_between(origin_hz, hz), 1) for hz in self._scale_hz),
            scale_hz=self._scale_hz,
            drift_commas=round(guess.drift_commas, 1),
            piece=guess.piece,
            piece_number=self._piece_number,
        )
        if not (theory and firm.makam and tonic_hz):
            return reading
        cesni = self._cesni.last(tonic_hz, firm.makam)
        if cesni is None:
            return reading
        perde = grid.nearest(cesni.root_commas).name
        return replace(reading, cesni=cesni.name, cesni_size=cesni.size, cesni_perde=perde)

    def _lay_grid(self, makam: str | None, tonic_hz: float | None) -> Grid:
        tuning, ahenk = self.settings.tuning, self.settings.ahenk
        key = (tuning, makam, tonic_hz, ahenk)
        if self._grid is None or self._grid[0] != key:
            self._grid = key, tuning.grid(makam=makam, tonic_hz=tonic_hz, ahenk=ahenk)
        return self._grid[1]
