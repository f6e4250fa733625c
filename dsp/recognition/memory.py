"""All that is remembered of a piece: a fixed set of pitch histograms, a third of a comma a bin.

Each row weighs the notes in its own way, so that together they hold the seyir as well as the
scale. They are sums, so their size and cost do not grow with the piece.
"""

import copy
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from seyir.dsp.frames import Floats
from seyir.dsp.recognition.motifs import MotifPools, MotifSteps
from seyir.dsp.recognition.notes import NOTE_WIDTH_COMMAS, Segmentation, SteadyPitch
from seyir.dsp.recognition.ticks import OCTAVES, TICK_S
from seyir.dsp.tuning.commas import OCTAVE_COMMAS, wrap_octave

COMMA_BINS = 3
OCTAVE_BINS = OCTAVE_COMMAS * COMMA_BINS
BINS = OCTAVES * OCTAVE_BINS

_LONGEST_S = 3.0  # a drone, or a tracker stuck on one, must not outweigh the melody
_SLIDE_COMMAS, _LEAP_COMMAS = 0.3, 4.0  # in one tick
_OPENINGS_S = {"first": 4.0, "opening": 15.0, "early": 50.0}
_RECENT_S = {"last": 1.5, "closing": 6.0, "recent": 30.0}
_STEPS = {"half": (NOTE_WIDTH_COMMAS, 6.5), "whole": (6.5, 11), "third": (11, 20), "leap": (20, 27)}

ROWS = (
    *("sounding", "sliding up", "sliding down"),
    *("held", "long", "phrase start", "phrase end", "cadence", "above", "below"),
    *("crest", "trough", "passing up", "passing down"),
    *(f"{size} {way}" for size in _STEPS for way in ("up", "down")),
    *_OPENINGS_S,
    *_RECENT_S,
)
ROW = {name: index for index, name in enumerate(ROWS)}

_OPENING_ROWS = slice(ROW["first"], ROW["last"])
_RECENT_ROWS = slice(ROW["last"], None)
_OPENING_SPANS_S = np.array(list(_OPENINGS_S.values()))[:, None]
_RECENT_SPANS_S = np.array(list(_RECENT_S.values()))[:, None]
_NO_TICKS = np.empty(0)


class StatisticsUpdate:
    """The addition that a stretch of music makes, worked out once for any number of memories.

    The stretch began at `time_s`, and `drift_commas` were taken off its pitches.
    """

    def __init__(
        self,
        heard: Segmentation,
        *,
        sustained: Floats = _NO_TICKS,
        motifs: Sequence[MotifSteps] = (),
        time_s: float = 0.0,
        drift_commas: float = 0.0,
    ) -> None:
        self.motifs, self.time_s, self.drift_commas = motifs, time_s, drift_commas
        self.sounding_s = len(heard.commas) * TICK_S
        self.sustained = np.bincount(_bins(sustained[sustained > 0]), minlength=BINS) * TICK_S
        slope = heard.slope_commas
        sliding = np.abs(slope) < _LEAP_COMMAS
        ways = (..., sliding & (slope > _SLIDE_COMMAS), sliding & (slope < -_SLIDE_COMMAS))
        bins = _bins(heard.commas)
        self.ticks = np.array([np.bincount(bins[way], minlength=BINS) for way in ways]) * TICK_S
        notes = np.array(heard.notes).reshape(-1, len(SteadyPitch._fields)).T
        notes[1] = np.minimum(notes[1], _LONGEST_S)
        self.heard_s = float(notes[1].sum())
        self.places = np.arange(ROW["held"], len(ROWS))[:, None] * BINS + _bins(notes[0])
        self.weights = _weigh(*notes[1:]) if heard.notes else np.empty(self.places.shape)

    def steady(self) -> Floats:
        """What it adds to the held and the sustained pitches together."""
        held = np.bincount(self.places[0] % BINS, self.weights[0], BINS)
        return np.asarray(held + self.sustained, np.float64)


class PitchStatistics:
    """The memory of a piece. Its pitches have had the singer's drift taken off.

    `rows` are in seconds or in notes, and `sustained` in seconds. `heard_s` counts the time spent
    on notes. `chroma` sums the HPCP frames and `motifs` the motif network's activations, where a
    recognizer uses those. `start_s` is the time of the first sound, to within two seconds.
    """

    def __init__(self) -> None:
        self.rows = np.zeros((len(ROWS), BINS), np.float32)
        self.chroma = np.zeros(OCTAVE_BINS)
        self.sustained = np.zeros(BINS)
        self.motifs = MotifPools()
        self.heard_s = self.start_s = self._sounding_s = 0.0
        self.first_drift_commas = self.mean_drift_commas = self.drift_commas = 0.0

    def __getitem__(self, row: str) -> Floats:
        return np.asarray(self.rows[ROW[row]], np.float64)

    def add(self, update: StatisticsUpdate) -> None:
        """Remember more of the piece."""
        for steps in update.motifs:
            self.motifs.add(steps)
        if update.sounding_s:
            self._add_ticks(update)
        if update.heard_s:
            self._add_notes(update)

    def _add_ticks(self, update: StatisticsUpdate) -> None:
        self.rows[: ROW["held"]] += update.ticks
        self.sustained += update.sustained
        if not self._sounding_s:
            self.start_s, self.first_drift_commas = update.time_s, update.drift_commas
        self._sounding_s += update.sounding_s
        self.drift_commas = update.drift_commas
        share = update.sounding_s / self._sounding_s
        self.mean_drift_commas += share * (self.drift_commas - self.mean_drift_commas)

    def _add_notes(self, update: StatisticsUpdate) -> None:
        scale = np.ones((len(ROWS), 1))
        scale[_OPENING_ROWS] = np.exp(-self.heard_s / _OPENING_SPANS_S)
        weights = (update.weights * scale[ROW["held"] :]).astype(np.float32)
        self.rows[_RECENT_ROWS] *= np.exp(-update.heard_s / _RECENT_SPANS_S)
        np.add.at(self.rows.reshape(-1), update.places.ravel(), weights.ravel())
        self.heard_s += update.heard_s

    def including(self, notes: list[SteadyPitch]) -> "PitchStatistics":
        """A copy, only to be read, that has heard these notes too."""
        memory = copy.copy(self)
        memory.rows = self.rows.copy()
        memory.add(StatisticsUpdate(Segmentation(_NO_TICKS, _NO_TICKS, notes)))
        return memory

    def fade(self, factor: float) -> None:
        """Forget a share of everything but the opening."""
        self.rows[: _OPENING_ROWS.start] *= factor
        self.rows[self.rows < 1e-12] = 0  # subnormal numbers are slow
        self.chroma *= factor
        self.sustained *= factor
        self.sustained[self.sustained < 1e-12] = 0
        self.motifs.fade(factor)

    def median_commas(self) -> float:
        """The middle of the melody's range."""
        total = np.cumsum(self["held"])
        return float(np.searchsorted(total, total[-1] / 2)) / COMMA_BINS


def _weigh(
    duration_s: Floats,
    height: Floats,
    rest_before_s: Floats,
    step_in: Floats,
    rest_after_s: Floats,
    step_out: Floats,
) -> Floats:
    """Each note's weight in each row from "held" on, were these notes the whole piece."""
    end_s = np.cumsum(duration_s)
    # Trackers and ensembles change octave freely, so a step counts within half an octave.
    step_in, step_out = wrap_octave(np.array((step_in, step_out)))
    up_in, down_in = step_in > NOTE_WIDTH_COMMAS, step_in < -NOTE_WIDTH_COMMAS
    up_out, down_out = step_out > NOTE_WIDTH_COMMAS, step_out < -NOTE_WIDTH_COMMAS
    count = np.sqrt(duration_s)
    long_s = np.maximum(duration_s - 0.4, 0)
    breath_before, breath_after = np.clip(np.array((rest_before_s, rest_after_s)) - 0.2, 0, 0.8)
    early, late = _OPENING_SPANS_S, _RECENT_SPANS_S
    rows = [
        duration_s,
        long_s,
        count * breath_before,
        count * breath_after,
        duration_s * down_in * (breath_after + np.minimum(long_s, 0.8)),
        *(duration_s * np.clip(np.array((height, -height)) / 20, 0, 1)),
        count * (up_in & down_out),
        count * (down_in & up_out),
        count * (up_in & up_out),
        count * (down_in & down_out),
        *(
            count * ((step > low) & (step <= high))
            for low, high in _STEPS.values()
            for step in (step_out, -step_out)
        ),
        # The integrals over each note of exp(-time since the start) and exp(-time until the end).
        *(early * np.exp(-end_s / early) * np.expm1(duration_s / early)),
        *(-late * np.exp((end_s - duration_s.sum()) / late) * np.expm1(-duration_s / late)),
    ]
    return np.array(rows)


def _bins(commas: Floats) -> NDArray[np.intp]:
    return np.maximum(np.minimum(np.rint(commas * COMMA_BINS), BINS - 1), 0).astype(np.intp)
