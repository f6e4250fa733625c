"""A score as the page gets it: the engraved lines, and the notes and beats to play from.

This runs in a process of its own, so that the notation never waits for a review.
"""

import json
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate
from statistics import median

import numpy as np

from seyir.dashboard.piece.byline import byline
from seyir.dsp.notation.beats import beat_onsets
from seyir.dsp.notation.engraving import engrave
from seyir.dsp.practice.bands import band
from seyir.dsp.scores.score import Score
from seyir.dsp.tuning.ahenks import AHENKS
from seyir.dsp.tuning.commas import transpose


@lru_cache(maxsize=8)
def sheet(score: Score, theory_only: bool, width_spaces: int) -> bytes:
    """JSON, whose fields are described in `assets/piece/sheet.js` and `passage.js`."""
    starts_s = [0.0, *accumulate(note.duration_s for note in score.notes)]
    onsets = [0.0, *accumulate(float(note.value) for note in score.notes)]

    def time_s(onset: Fraction) -> float:
        return round(float(np.interp(float(onset), onsets, starts_s)), 4)

    def as_played(commas: int) -> float:
        written = commas - score.karar_commas
        return round(band(score.makam, written, theory_only=theory_only).centre_commas, 2)

    fields = {
        "name": score.name,
        "title": score.title,
        "about": byline(score),
        "quarters_per_minute": median(
            float(240 * note.value) / note.duration_s for note in score.notes if note.duration_s
        ),
        "karars_hz": {
            slug: transpose(ahenk.rast_hz, score.karar_commas) for slug, ahenk in AHENKS.items()
        },
        "notes": [
            {
                "bar": note.bar,
                "start_s": round(start_s, 4),
                "duration_s": round(note.duration_s, 4),
                "commas": None if note.commas is None else as_played(note.commas),
            }
            for note, start_s in zip(score.notes, starts_s, strict=False)
        ],
        "bars": [
            {
                "start_s": time_s(bar.onset),
                "end_s": time_s(bar.onset + bar.length),
                "beats_s": [time_s(bar.onset + beat) for beat in beat_onsets(bar) if bar.beats],
            }
            for bar in score.bars
        ],
        "lines": [line._asdict() for line in engrave(score, width_spaces)],
    }
    return json.dumps(fields, separators=(",", ":")).encode()
