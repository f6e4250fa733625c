"""All that is remembered of a piece: a fixed set of pitch histograms, a third of a comma a bin.

Each row weighs the notes in its own way, so that together they hold the seyir as well as the
scale. They are sums, so their size and cost do not grow with the piece.
"""

import copy

import numpy as np

from dsp.frames import Floats
from dsp.recognition.notes import NOTE_WIDTH_COMMAS, OCTAVES, TICK_S, Heard, Note
from dsp.tuning.commas import OCTAVE_COMMAS

COMMA_BINS = 3
OCTAVE_BINS = OCTAVE_COMMAS * COMMA_BINS
BINS = OCTAVES * OCTAVE_BINS

_LONGEST_S = 3.0  # a drone, or a tracker stuck on one, must not outweigh the melody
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


class Memory:
    """`rows` are in seconds or in notes. `heard_s` counts the time spent on notes.

    `chroma` is the sum of the HPCP frames, where a recognizer uses those.
    """

    def __init__(self) -> None:
        self.rows = np.zeros((len(ROWS), BINS), np.float32)
        self.chroma = np.zeros(OCTAVE_BINS)
        self.heard_s = 0.0

    def __getitem__(self, row: str) -> Floats:
        return np.asarray(self.rows[ROW[row]], np.float64)

    def add(self, heard: Heard) -> None:
        """Remember more of the piece."""
        bins, slope = _bins(heard.commas), heard.slope_commas
        sliding = (np.abs(slope) > 0.3) & (np.abs(slope) < 4)
        for row, chosen in enumerate(
            (bins, bins[sliding & (slope > 0)], bins[sliding & (slope < 0)])
        ):
            self.rows[row] += np.bincount(chosen, minlength=BINS) * TICK_S
        self._add_notes(heard.notes)

    def including(self, notes: list[Note]) -> "Memory":
        """A copy that has heard these notes too."""
        memory = copy.copy(self)
        memory.rows, memory.chroma = self.rows.copy(), self.chroma.copy()
        memory._add_notes(notes)
        return memory

    def fade(self, factor: float) -> None:
        """Forget a share of everything but the opening."""
        self.rows[: ROW["first"]] *= factor
        self.rows[self.rows < 1e-12] = 0  # subnormal numbers are slow
        self.chroma *= factor

    def median_commas(self) -> float:
        """The middle of the melody's range."""
        total = np.cumsum(self["held"])
        return float(np.searchsorted(total, total[-1] / 2)) / COMMA_BINS

    def _add_notes(self, notes: list[Note]) -> None:
        if not notes:
            return
        commas, duration_s, height, rest_before_s, step_in, rest_after_s, step_out = np.array(
            notes
        ).T
        duration_s = np.minimum(duration_s, _LONGEST_S)
        end_s = self.heard_s + np.cumsum(duration_s)
        # Trackers and ensembles change octave freely, so a step counts within half an octave.
        step_in, step_out = (
            np.array((step_in, step_out)) + OCTAVE_COMMAS / 2
        ) % OCTAVE_COMMAS - OCTAVE_COMMAS / 2
        up_in, down_in = step_in > NOTE_WIDTH_COMMAS, step_in < -NOTE_WIDTH_COMMAS
        up_out, down_out = step_out > NOTE_WIDTH_COMMAS, step_out < -NOTE_WIDTH_COMMAS
        count = np.sqrt(duration_s)
        pause = np.clip(rest_after_s - 0.2, 0, 0.8)
        weights = [
            duration_s,
            np.maximum(duration_s - 0.4, 0),
            count * np.clip(rest_before_s - 0.2, 0, 0.8),
            count * pause,
            duration_s * down_in * (pause + np.clip(duration_s - 0.4, 0, 0.8)),
            duration_s * np.clip(height / 20, 0, 1),
            duration_s * np.clip(-height / 20, 0, 1),
            count * (up_in & down_out),
            count * (down_in & up_out),
            count * (up_in & up_out),
            count * (down_in & down_out),
            *(
                count * ((way * step_out > low) & (way * step_out <= high))
                for low, high in _STEPS.values()
                for way in (1, -1)
            ),
            *(
                span_s * np.exp(-end_s / span_s) * np.expm1(duration_s / span_s)
                for span_s in _OPENINGS_S.values()
            ),
            *(
                -span_s * np.exp((end_s - end_s[-1]) / span_s) * np.expm1(-duration_s / span_s)
                for span_s in _RECENT_S.values()
            ),
        ]
        for name, span_s in _RECENT_S.items():
            self.rows[ROW[name]] *= np.exp((self.heard_s - end_s[-1]) / span_s)
        places = np.arange(ROW["held"], len(ROWS))[:, None] * BINS + _bins(commas)
        np.add.at(self.rows.reshape(-1), places.ravel(), np.array(weights, np.float32).ravel())
        self.heard_s = float(end_s[-1])


def _bins(commas: Floats) -> np.ndarray[tuple[int, ...], np.dtype[np.intp]]:
    return np.minimum(np.rint(commas * COMMA_BINS).astype(np.intp), BINS - 1)
