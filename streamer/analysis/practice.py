"""From a file or a take to what the practice analyses need, for the page and the command line."""

import warnings
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Literal

from seyir.dsp.errors import InputWarning, SeyirError
from seyir.dsp.frames import Frames
from seyir.dsp.practice.degrees import karar_as_played, karar_octave
from seyir.dsp.practice.notes import Note, find_notes
from seyir.dsp.practice.progress import Progress, progress_of
from seyir.dsp.practice.report import Report, assess
from seyir.dsp.recognition.guess import PLAUSIBLE
from seyir.dsp.tuning.grid import Grid
from seyir.dsp.tuning.tunings import AEU, Tuning
from seyir.streamer.analysis.identify import identify_contour
from seyir.streamer.analysis.offline import is_table, load_contour
from seyir.streamer.takes import Take, TakeAbout, TakeStore, is_take, open_take

MOST_TAKES = 20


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
    to where the melody lies.
    """

    notes: tuple[Note, ...]
    grid: Grid
    tuning: Tuning
    guessed: tuple[Literal["makam", "tonic"], ...] = ()
    confidence: float | None = None
    moved_octaves: int = 0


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
) -> Performance:
    """`load_recording`, then `place`."""
    recording = load_recording(path, method=method, hop_s=hop_s, channel=channel)
    return place(recording, makam=makam, tonic_hz=tonic_hz, ahenk=ahenk, tuning=tuning)


def place(
    recording: Recording,
    *,
    makam: str | None = None,
    tonic_hz: float | None = None,
    ahenk: str | None = None,
    tuning: Tuning | None = None,
) -> Performance:
    """Find the notes of a recording, and the grid on which they stand.

    What is not given comes from the take, if this is one, and is otherwise guessed.
    """
    about = recording.take.about if recording.take else TakeAbout()
    makam, tuning = makam or about.makam, tuning or about.tuning
    tonic_hz = tonic_hz or (None if ahenk else about.tonic_hz)
    notes = tuple(find_notes(recording.frames))
    guessed: list[Literal["makam", "tonic"]] = []
    confidence = guessed_hz = None
    needs_makam, needs_tonic = tuning == AEU and not makam, not (tonic_hz or ahenk)
    if notes and (needs_makam or needs_tonic):
        guess = identify_contour(recording.frames, tonic_hz=tonic_hz, makam=makam)
        confidence = guess.confidence
        if needs_makam and guess.best:
            makam = guess.best.makam
            guessed.append("makam")
        if needs_tonic:
            # Music that is like no makam most likely ends on its tonic.
            trusted = guess.best if tuning == AEU or confidence >= PLAUSIBLE else None
            guessed_hz = karar_as_played(notes, trusted.tonic_hz if trusted else notes[-1].hz)
            guessed.append("tonic")
    if ahenk and not tonic_hz:
        tonic_hz = tuning.grid(makam=makam, ahenk=ahenk).karar_hz
    moved = karar_octave(notes, tonic_hz) if tonic_hz and makam and tuning == AEU else 0
    return Performance(
        **vars(recording),
        notes=notes,
        grid=tuning.grid(makam=makam, tonic_hz=tonic_hz * 2.0**moved if tonic_hz else guessed_hz),
        tuning=tuning,
        guessed=tuple(guessed),
        confidence=confidence,
        moved_octaves=moved,
    )


def report_on(performance: Performance, *, theory_only: bool = False) -> Report:
    """How each degree of `performance` was played."""
    time_s = performance.frames.time_s
    duration_s = float(time_s[-1]) if len(time_s) else 0.0
    return assess(
        performance.notes, performance.grid, duration_s=duration_s, theory_only=theory_only
    )


def progress_in(store: TakeStore, makam: str, *, theory_only: bool = False) -> list[Progress]:
    """The latest takes in `makam`, oldest first."""
    takes = [t for t in store.list() if t.about.makam == makam and t.about.tuning == AEU]
    progress = []
    for take in reversed(takes[:MOST_TAKES]):
        try:
            progress.append(_progress(take, take.duration_s, theory_only))
        except SeyirError as error:
            warnings.warn(str(error), InputWarning, stacklevel=2)
    return [point for point in progress if point]


@lru_cache(maxsize=10 * MOST_TAKES)
def _progress(take: Take, _duration_s: float, theory_only: bool) -> Progress | None:
    """The duration is part of the key, because a take grows while it is being recorded."""
    performance = load_performance(take.path)
    report = report_on(performance, theory_only=theory_only)
    return progress_of(report, performance.name, take.started)
