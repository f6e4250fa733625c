"""The engine's state as the page receives it: a function for each section of the feed."""

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from seyir.dashboard.uploads import MAX_UPLOAD_BYTES
from seyir.dsp.frames import Floats
from seyir.dsp.languages import LANGUAGES
from seyir.dsp.pitch.methods import METHODS
from seyir.dsp.pitch.outside import wider_range
from seyir.dsp.practice.bands import band
from seyir.dsp.recognition.contrast import contrast
from seyir.dsp.recognition.guess import Candidate
from seyir.dsp.tuning.ahenks import AHENKS
from seyir.dsp.tuning.commas import OCTAVE_COMMAS, commas_between
from seyir.dsp.tuning.grid import Step
from seyir.dsp.tuning.labels import label
from seyir.dsp.tuning.makams import MAKAMS, makam_name
from seyir.dsp.tuning.perdes import perde_name
from seyir.dsp.tuning.spelling import plain_letters
from seyir.dsp.tuning.tunings import TUNINGS
from seyir.streamer.live.piece_tracker import LivePiece
from seyir.streamer.live.reading import Reading
from seyir.streamer.live.state import Moment, Now, Settings, Trace
from seyir.streamer.live.written import score_rast_commas, written_step

if TYPE_CHECKING:
    from seyir.dsp.pitch.inspection import Inspection

Json = dict[str, object]

_SHOWN_CANDIDATES = 3
_LEAST_CONFIDENCE = 0.01  # below this, the order of the candidates means nothing
_CLOSE_RATIO = 0.4  # a runner-up with this share of the leader's probability is close
_CLOSE_TOTAL = 0.4  # but two makams that are both unlikely are not worth telling apart
_LANDMARK_COMMAS = (0, 9, 17, 31)  # the perdes by which a player most often knows where she is
_DRAWN_HZ = (20.0, 5000.0)
_HISTOGRAM_BINS = 3 * OCTAVE_COMMAS
_TIMELINE_POINTS = 150


def _rounded(values: Floats, decimals: int) -> object:
    return np.nan_to_num(values).astype(np.float64).round(decimals).tolist()


def options(makams: Iterable[str]) -> Json:
    """What the controls can offer, mostly as `[value, name]` pairs."""
    return {
        "makams": [(slug, makam_name(slug)) for slug in sorted(makams, key=plain_letters)],
        "rarer_makams": [slug for slug, makam in MAKAMS.items() if not makam.common],
        "few_scores": {
            slug: makam.score_count for slug, makam in MAKAMS.items() if makam.few_scores
        },
        "ahenks": [(slug, ahenk.name) for slug, ahenk in AHENKS.items()],
        "tunings": [(slug, tuning.name) for slug, tuning in TUNINGS.items()],
        "methods": list(METHODS),
        "landmarks": [(commas, perde_name(commas)) for commas in _LANDMARK_COMMAS],
        "max_upload_bytes": MAX_UPLOAD_BYTES,
    }


def settings(chosen: Settings) -> Json:
    """The settings that a page can change."""
    return {
        "method": chosen.method,
        "fmin_hz": chosen.fmin_hz,
        "fmax_hz": chosen.fmax_hz,
        "tuning": chosen.tuning.slug,
        "tuning_name": chosen.tuning.name,
        "a4_hz": getattr(chosen.tuning, "a4_hz", None),
        "ahenk": chosen.ahenk,
        "ahenk_chosen": chosen.ahenk_chosen or chosen.rast_hz is not None,
        "piece": chosen.piece,
        "makam": chosen.makam,
        "tonic_hz": chosen.tonic_hz,
        "theory_only": chosen.theory_only,
        "drone_hz": chosen.drone_hz,
        "reset_after_s": chosen.reset_after_s,
        "attract": chosen.attract,
    }


def grid(heard: Reading, *, theory_only: bool, provisional: bool) -> Json:
    """The named steps, each with the band in which it counts as in tune.

    A step is marked as the karar or the güçlü only once that is firm.
    """
    names, theory = heard.grid, MAKAMS.get(heard.grid.makam or "")
    placed = heard.tonic_hz or (heard.makam and not provisional)
    roles = ("karar", "guclu") if placed and heard.makam else ("karar",) if placed else ()
    low, high = (math.floor(commas_between(names.karar_hz, hz) / 9) * 9 for hz in _DRAWN_HZ)
    return {
        "karar_hz": names.karar_hz,
        "makam": names.makam,
        "ascending": names.ascending_commas,
        "descending": names.descending_commas,
        "caveat": theory and {language: theory.caveat(language) for language in LANGUAGES},
        "steps": _steps(names.steps, names.makam, range(low, high + 9), roles, theory_only),
    }


@lru_cache(maxsize=4)  # a karar that drifts moves the grid, and leaves its steps as they were
def _steps(
    steps: tuple[Step, ...],
    makam: str | None,
    drawn: range,
    roles: tuple[str, ...],
    theory_only: bool,
) -> list[Json]:
    return [
        _step(step, makam, theory_only) | {"role": step.role if step.role in roles else ""}
        for step in steps
        if round(step.commas) in drawn
    ]


def _step(step: Step, makam: str | None, theory_only: bool) -> Json:
    played = band(makam, step.commas, theory_only=theory_only)
    return {
        "name": step.name,
        "commas": step.commas,
        "in_scale": step.in_scale,
        "low": round(played.low_commas, 2),
        "centre": round(played.centre_commas, 2),
        "high": round(played.high_commas, 2),
        "measured": played.measured,
    }


def reading(heard: Reading, *, locked: bool = False) -> Json:
    """What is firm of the music, and the guess behind it. A `locked` makam has no rivals."""
    theory = MAKAMS.get(heard.makam or "")
    likeliest = () if locked else heard.guess.candidates[:_SHOWN_CANDIDATES]
    candidates = likeliest if heard.guess.confidence >= _LEAST_CONFIDENCE else ()
    return {
        "makam": heard.makam,
        "name": heard.makam and makam_name(heard.makam),
        "about": theory and {language: theory.about(language) for language in LANGUAGES},
        "near": heard.near and makam_name(heard.near),
        "family": [makam_name(slug) for slug in _family(heard)],
        "karar": perde_name(theory.karar_commas) if theory else heard.karar_perde or None,
        "tonic_hz": heard.tonic_hz,
        "tonic_note": heard.tonic_hz and label(heard.tonic_hz, heard.grid).western,
        "ahenk": heard.ahenk and AHENKS[heard.ahenk].name,
        "scale": [
            {"hz": round(hz, 1), "commas": round(commas, 1), "note": label(hz, heard.grid).western}
            for hz, commas in zip(heard.scale_hz, heard.scale_commas, strict=True)
        ],
        "drift_commas": round(heard.drift_commas, 1),
        "piece_number": heard.piece_number,
        "candidates": [
            {"makam": c.makam, "name": makam_name(c.makam), "probability": c.probability}
            for c in candidates
        ],
        "other": heard.guess.other if candidates else 0.0,
        "contrast": _contrast(*candidates[:2]) if len(candidates) > 1 else None,
        "cesni": heard.cesni
        and {"name": heard.cesni, "size": heard.cesni_size, "perde": heard.cesni_perde},
    }


def _family(heard: Reading) -> list[str]:
    """In an order that holds still while they trade places. The grid's makam gives the title."""
    return sorted(
        heard.family[:_SHOWN_CANDIDATES], key=lambda slug: (slug != heard.grid.makam, slug)
    )


def _contrast(first: Candidate, second: Candidate) -> dict[str, str] | None:
    close = (
        second.probability >= _CLOSE_RATIO * first.probability
        and first.probability + second.probability >= _CLOSE_TOTAL
    )
    if not (close and first.makam in MAKAMS and second.makam in MAKAMS):
        return None
    # In a fixed order, so that the sentence holds still while the two trade places.
    return _contrast_lines(*sorted((first.makam, second.makam)))


@lru_cache(maxsize=16)
def _contrast_lines(a: str, b: str) -> dict[str, str] | None:
    lines = {language: contrast(a, b, language) for language in LANGUAGES}
    return lines if all(lines.values()) else None


def piece(present: Now) -> Json | None:
    """The piece, with each note's length, and its pitch on the grid where the two agree."""
    if not present.piece:
        return None
    score, rast = present.piece.score, score_rast_commas(present.piece, present.reading)
    pitches = (note.commas for note in score.notes)
    return {
        "name": score.name,
        "title": score.title,
        "composer": score.composer,
        "makam": score.makam,
        "chosen": present.piece.chosen,
        "commas": [None if rast is None or pitch is None else rast + pitch for pitch in pitches],
        "duration_s": [round(note.duration_s, 3) for note in score.notes],
    }


def _place(present: Now, followed: LivePiece) -> Json:
    """Her place in the piece, and the written note as a step with its band."""
    step, makam = written_step(present), present.reading.grid.makam
    return {
        "note": followed.note,
        "progress": round(followed.progress, 3),
        "tempo": round(followed.tempo, 3),
        "karar_hz": followed.karar_hz,
        "step": step and _step(step, makam, present.settings.theory_only),
    }


def note(present: Now) -> Json:
    """The part of `now` that tells of the note, sung and written. It changes far less often."""
    return {
        "centre_hz": present.centre_hz,
        "label": present.label and _label(present, present.label.step),
        "place": present.piece and _place(present, present.piece),
    }


def now(present: Now, its_note: Json | None = None) -> Json:
    """What changes with every update."""
    return {
        "time_s": present.time_s,
        "f0_hz": present.f0_hz,
        **(its_note or note(present)),
        "provisional": present.provisional,
        "outside": _outside(present) if present.outside_hz else None,
        "level_db": round(present.level_db, 1),
        "clipping": present.clipping,
        "silence_s": round(present.silence_s, 2),
        "inviting": present.inviting,
        "input_lost": present.input_lost,
        "source": vars(present.source),
        "take": present.take and vars(present.take),
        "epoch": present.epoch,
        "final_at": present.final_at,
        "dropped_samples": present.dropped_samples,
    }


def _outside(present: Now) -> Json:
    """The pitch that is out of range, and a range that would take it in."""
    hz, chosen = present.outside_hz, present.settings
    fmin_hz, fmax_hz = wider_range(hz, chosen.fmin_hz, chosen.fmax_hz)
    return {"hz": round(hz, 1), "fmin_hz": fmin_hz, "fmax_hz": fmax_hz}


def _label(present: Now, step: Step) -> Json:
    """The note as a whole is named, without its vibrato."""
    names = present.reading.grid
    named = label(present.centre_hz or present.f0_hz or names.karar_hz, names, step)
    return {
        "perde": named.perde,
        "held": present.held,
        "step_commas": step.commas,
        "karar_commas": round(named.karar_commas, 3),
        "offset_commas": round(named.offset_commas, 3),
        "interval": named.interval,
        "western": named.western,
        "western_cents": round(named.western_cents, 1),
    }


def frames(trace: Trace) -> Json:
    """A stretch of the contour, in columns. It is mostly too short for numpy to be quicker."""
    return {
        "time_s": [round(time_s, 4) for time_s in trace.time_s.tolist()],
        "f0_hz": [round(f0_hz, 2) for f0_hz in trace.f0_hz.tolist()],
        "level_db": [round(level_db) for level_db in trace.level_db.tolist()],
    }


def histogram(hz: Floats, weight: Floats, karar_hz: float) -> object:
    """Thirds of a comma from the karar, folded into an octave, with the tallest at 1."""
    bins = np.rint(_HISTOGRAM_BINS * np.log2(hz / karar_hz)).astype(int) % _HISTOGRAM_BINS
    folded = np.bincount(bins, weight, _HISTOGRAM_BINS)
    return _rounded(folded / (folded.max() or 1), 3)


def timeline(moments: Sequence[Moment]) -> Json:
    """The probability over time of each makam that has been among the likeliest."""
    stride = len(moments) // _TIMELINE_POINTS + 1
    # Thinned by the clock, not by position, so that the old points stay put as new ones come.
    shown = [moment for moment in moments[:-1] if round(moment.time_s) % stride == 0]
    shown += moments[-1:]
    leaders = (c.makam for moment in shown for c in moment.guess.candidates[:_SHOWN_CANDIDATES])
    curves = {makam: [0.0] * len(shown) for makam in dict.fromkeys(leaders)}
    for index, moment in enumerate(shown):
        for candidate in moment.guess.candidates:
            if candidate.makam in curves:
                curves[candidate.makam][index] = round(candidate.probability, 2)
    return {
        "time_s": [round(moment.time_s, 1) for moment in shown],
        "curves": [{"name": makam_name(slug), "probability": p} for slug, p in curves.items()],
    }


def analysis(seen: "Inspection | None") -> Json | None:
    """The estimators' contours, the spectrum and the VMD's modes."""
    return seen and {
        "contours": {
            name: {"time_s": _rounded(c.time_s[::2], 3), "f0_hz": _rounded(c.f0_hz[::2], 1)}
            for name, c in seen.contours.items()
        },
        "spectrum_hz": _rounded(seen.spectrum_hz, 1),
        "spectrum_db": _rounded(seen.spectrum_db, 1),
        "modes_db": _rounded(seen.modes_db, 1),
        "centres_hz": _rounded(seen.centres_hz, 1),
    }
