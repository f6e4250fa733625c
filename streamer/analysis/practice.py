"""From a file or a take to what the practice analyses need, for the page and the command line."""

import warnings
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Literal

from seyir.dsp.errors import InputWarning, SeyirError
from seyir.dsp.frames import Frames
from seyir.dsp.practice.bands import Bands, bands_of
from seyir.dsp.practice.degrees import karar_as_played, karar_octave
from seyir.dsp.practice.levelling import karar_of_scale
from seyir.dsp.practice.notes import Note, find_notes
from seyir.dsp.practice.progress import Progress, progress_of
from seyir.dsp.practice.report import Report, assess
from seyir.dsp.recognition.guess import PLAUSIBLE, Candidate, Guess
from seyir.dsp.tuning.commas import commas_between, wrap_octave
from seyir.dsp.tuning.grid import Grid
from seyir.dsp.tuning.makams import MAKAMS
from seyir.dsp.tuning.tunings import AEU, Tuning
from seyir.streamer.analysis.chosen import Knowledge, as_chosen
from seyir.streamer.analysis.identify import IdentifyOptions, guess_blocks, identify_contour
from seyir.streamer.analysis.library_search import library_at
from seyir.streamer.analysis.offline import is_table, load_contour
from seyir.streamer.takes import Take, TakeAbout, TakeStore, is_take, open_take

MOST_TAKES = 20
SURE = 0.8

_SURE_SCALE = 0.5
_SAME_KARAR_COMMAS = 1.5
_ALTERNATIVES = 3
_LEAST_ALTERNATIVE = 0.03


@dataclass(frozen=True, kw_only=True, eq=False)
class Recording:
    """A contour, with the sound and the take that it came from, where there are any."""

    name: str
    frames: Frames
    audio_path: Path | None = None
    take: Take | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class Performance(Recording):
    """A recording in notes, on a grid.

    `confidence` is that of whatever was `guessed`. A given karar was moved by `moved_octaves`,
    to where the melody lies. `alternatives` are the next likeliest guesses, and the scale is
    `in_doubt` where another is as likely.
    """

    notes: tuple[Note, ...]
    grid: Grid
    tuning: Tuning
    guessed: tuple[Literal["makam", "tonic"], ...] = ()
    confidence: float | None = None
    moved_octaves: int = 0
    alternatives: tuple[Candidate, ...] = ()
    in_doubt: bool = False
    theory_only: bool = False

    @property
    def bands(self) -> Bands:
        return bands_of(self.grid.makam, theory_only=self.theory_only)


def load_recording(
    path: Path, *, method: str | None = None, hop_s: float | None = None, channel: int | None = None
) -> Recording:
    """Audio, a pitch table or a take. A take is tracked anew only if a `method` is asked for."""
    if is_take(path):
        take = open_take(path)
        frames = load_contour(take.audio_path, method=method) if method else take.contour()
        audio_path = take.audio_path if take.audio_path.is_file() else None
        return Recording(name=take.name or take.id, frames=frames, audio_path=audio_path, take=take)
    frames = load_contour(path, method=method or "auto", hop_s=hop_s, channel=channel)
    return Recording(name=path.name, frames=frames, audio_path=None if is_table(path) else path)


def load_performance(
    path: Path,
    *,
    makam: str | None = None,
    tonic_hz: float | None = None,
    ahenk: str | None = None,
    tuning: Tuning | None = None,
    method: str | None = None,
    hop_s: float | None = None,
    channel: int | None = None,
    theory_only: bool = False,
    scores: Path | None = None,
) -> Performance:
    """`load_recording`, then `place`."""
    recording = load_recording(path, method=method, hop_s=hop_s, channel=channel)
    return place(
        recording,
        makam=makam,
        tonic_hz=tonic_hz,
        ahenk=ahenk,
        tuning=tuning,
        theory_only=theory_only,
        scores=scores,
    )


def place(
    recording: Recording,
    *,
    makam: str | None = None,
    tonic_hz: float | None = None,
    ahenk: str | None = None,
    tuning: Tuning | None = None,
    theory_only: bool = False,
    scores: Path | None = None,
) -> Performance:
    """Find the notes of a recording, and the grid on which they stand.

    What is not given comes from the take, if she chose it there, and is otherwise guessed from
    the whole recording, with the help of the library at `scores`. With `theory_only`, nothing that
    was learnt from recordings is used.
    """
    about = recording.take.about if recording.take else TakeAbout()
    chosen = as_chosen(about)
    makam, tuning = makam or chosen.makam, tuning or about.tuning
    tonic_hz = tonic_hz or (None if ahenk else chosen.tonic_hz)
    notes = tuple(find_notes(recording.frames))
    guessed: list[Literal["makam", "tonic"]] = []
    guess, guessed_hz = Guess(), None
    needs_makam, needs_tonic = tuning == AEU and not makam, not (tonic_hz or ahenk)
    if guessing := bool(notes) and (needs_makam or needs_tonic):
        guess = _guess(recording.frames, makam, tonic_hz, Knowledge(theory_only, scores))
        guess = _with_live_guess(guess, about, makam, tonic_hz)
        if needs_makam and guess.best:
            makam = guess.best.makam
            guessed.append("makam")
        if needs_tonic:
            # Music that is like no makam most likely ends on its tonic.
            trusted = guess.best if tuning == AEU or guess.confidence >= PLAUSIBLE else None
            guessed_hz = karar_as_played(notes, trusted.tonic_hz if trusted else notes[-1].hz)
            guessed.append("tonic")
    if guessed_hz and makam and tuning == AEU:
        bands = bands_of(makam, theory_only=theory_only)
        guessed_hz = karar_of_scale(notes, AEU.grid(makam=makam, tonic_hz=guessed_hz), bands)
    if ahenk and not tonic_hz:
        tonic_hz = tuning.grid(makam=makam, ahenk=ahenk).karar_hz
    moved = karar_octave(notes, tonic_hz) if tonic_hz and makam and tuning == AEU else 0
    others = guess.candidates[1 : 1 + _ALTERNATIVES] if "makam" in guessed else ()
    return Performance(
        **vars(recording),
        notes=notes,
        grid=tuning.grid(makam=makam, tonic_hz=tonic_hz * 2.0**moved if tonic_hz else guessed_hz),
        tuning=tuning,
        guessed=tuple(guessed),
        confidence=guess.confidence if guessing else None,
        moved_octaves=moved,
        alternatives=tuple(other for other in others if other.probability >= _LEAST_ALTERNATIVE),
        in_doubt=guessing and tuning == AEU and _scale_probability(guess) < _SURE_SCALE,
        theory_only=theory_only,
    )


def _guess(
    frames: Frames, makam: str | None, tonic_hz: float | None, knowledge: Knowledge
) -> Guess:
    """The library is searched, which takes seconds, only where the melody alone is not enough."""
    theory_only, scores = knowledge
    guess = identify_contour(frames, tonic_hz=tonic_hz, makam=makam, theory_only=theory_only)
    if guess.confidence >= SURE or not len(library_at(scores)):
        return guess
    asked = IdentifyOptions(tonic_hz=tonic_hz, makam=makam, theory_only=theory_only, scores=scores)
    return guess_blocks(asked.hearing(frames, live=False).blocks(frames), asked, ended=True)


def _with_live_guess(
    guess: Guess, about: TakeAbout, makam: str | None, tonic_hz: float | None
) -> Guess:
    """Where a take says too little by itself, what was on the page leads: that had heard more."""
    if guess.confidence >= PLAUSIBLE or not (about.guessed and about.makam and about.tonic_hz):
        return guess
    if makam not in (None, about.makam) or tonic_hz not in (None, about.tonic_hz):
        return guess
    heard = sum(other.probability for other in guess.candidates if other.makam == about.makam)
    others = (other for other in guess.candidates if other.makam != about.makam)
    return Guess((Candidate(about.makam, about.tonic_hz, heard), *others))


def _scale_probability(guess: Guess) -> float:
    """That of the best guess, with the makams that have its karar and all but one of its degrees.

    Uşşak or Beyâtî is an open question that changes no verdict.
    """

    def alike(one: Candidate, other: Candidate) -> bool:
        ours, theirs = (set(MAKAMS[c.makam].degrees_commas) for c in (one, other))
        apart = abs(wrap_octave(commas_between(one.tonic_hz, other.tonic_hz)))
        return apart < _SAME_KARAR_COMMAS and len(ours ^ theirs) <= 1

    return sum(other.probability for other in guess.candidates if alike(guess.candidates[0], other))


def report_on(performance: Performance) -> Report:
    """How each degree of `performance` was played."""
    time_s = performance.frames.time_s
    duration_s = float(time_s[-1]) if len(time_s) else 0.0
    return assess(
        performance.notes,
        performance.grid,
        duration_s=duration_s,
        theory_only=performance.theory_only,
        in_doubt=performance.in_doubt,
    )


def progress_in(store: TakeStore, makam: str, knowledge: Knowledge) -> list[Progress]:
    """The latest takes in `makam`, oldest first."""
    takes = [t for t in store.list() if t.about.makam == makam and t.about.tuning == AEU]
    progress = []
    for take in reversed(takes[:MOST_TAKES]):
        try:
            progress.append(_progress(take, take.duration_s, knowledge))
        except SeyirError as error:
            warnings.warn(str(error), InputWarning, stacklevel=2)
    return [point for point in progress if point]


@lru_cache(maxsize=10 * MOST_TAKES)
def _progress(take: Take, _duration_s: float, knowledge: Knowledge) -> Progress | None:
    """The duration is part of the key, because a take grows while it is being recorded."""
    performance = load_performance(take.path, **knowledge._asdict())
    if performance.in_doubt or performance.grid.makam != take.about.makam:
        return None
    return progress_of(report_on(performance), performance.name, take.started)
