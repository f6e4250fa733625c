"""The notes of a recording, how they were played, and how they differ from a teacher's."""

from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from seyir.api import arguments
from seyir.api.arguments import Music, naming_arguments
from seyir.api.pitch import themed_figure, track
from seyir.dashboard.report import figures, words
from seyir.dsp.frames import Floats, Frames
from seyir.dsp.practice import compare as comparing
from seyir.dsp.practice.report import Report
from seyir.dsp.tuning.labels import label
from seyir.streamer.analysis import practice
from seyir.streamer.analysis.practice import Performance, Recording

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

_Result = TypeVar("_Result", "PlayedDegree", "DifferingNote", "Agreement")


@dataclass(frozen=True, kw_only=True)
class HeldNote:
    """A note at `f0_hz`, without its vibrato: `offset_commas` above the written `perde`."""

    start_s: float
    end_s: float
    f0_hz: float
    perde: str
    offset_commas: float


@dataclass(frozen=True, kw_only=True)
class PlayedDegree:
    """A degree as it was played for `time_s` in all. Pitches are in commas from the karar."""

    perde: str
    written_commas: float
    played_commas: float
    verdict: str
    in_scale: bool
    time_s: float


@dataclass(frozen=True, kw_only=True)
class IntonationReport:
    """The report on a performance. `fixes` are sentences, the most pressing first.

    `guessed` names what was not given: "makam", "tonic", both or neither.
    """

    makam: str | None
    tonic_hz: float | None
    guessed: tuple[str, ...]
    in_tune_share: float | None
    fixes: tuple[str, ...]
    degrees: tuple[PlayedDegree, ...]
    _drawn: tuple[Frames, Report] = field(repr=False, compare=False)

    def figure(self) -> "Figure":
        """The melody on the makam's degrees, marked by their verdicts, as a Plotly figure."""
        return themed_figure(figures.contour_figure(*self._drawn, "en"))


@dataclass(frozen=True, kw_only=True)
class DifferingNote:
    """A place where the take lies `commas` above the reference, transposition aside."""

    take_start_s: float
    take_end_s: float
    reference_start_s: float
    reference_end_s: float
    commas: float


@dataclass(frozen=True, kw_only=True, eq=False)
class Agreement:
    """A take beside a reference. `take_s` and `reference_s` are matching instants.

    The other fields are those of `seyir compare --json`.
    """

    same_piece: bool
    transposition_commas: float
    tempo_ratio: float
    distance_commas: float
    close_share: float
    differences: tuple[DifferingNote, ...]
    take_s: Floats = field(repr=False)
    reference_s: Floats = field(repr=False)


@naming_arguments
def notes(
    music: Music,
    sample_rate: float | None = None,
    *,
    makam: str | None = None,
    tonic_hz: float | None = None,
    theory_only: bool = False,
) -> tuple[HeldNote, ...]:
    """The notes, as `seyir export` writes them. A makam or a karar that is not given is guessed.

    >>> seyir.notes("taksim.flac", makam="hicaz")[-1].perde
    'Dügâh'
    """
    performance = _performance(music, sample_rate, makam, tonic_hz, theory_only)
    named = ((note, label(note.hz, performance.grid)) for note in performance.notes)
    return tuple(
        HeldNote(
            start_s=note.start_s,
            end_s=note.end_s,
            f0_hz=note.hz,
            perde=name.perde,
            offset_commas=name.offset_commas,
        )
        for note, name in named
    )


@naming_arguments
def report(
    music: Music,
    sample_rate: float | None = None,
    *,
    makam: str | None = None,
    tonic_hz: float | None = None,
    theory_only: bool = False,
) -> IntonationReport:
    """How each perde was played, and what is worth fixing, as `seyir report` says it.

    >>> played = seyir.report("taksim.flac", makam="hicaz")
    >>> {degree.perde: degree.verdict for degree in played.degrees}["Nevâ"]
    'in tune'
    >>> figure = played.figure()
    """
    performance = _performance(music, sample_rate, makam, tonic_hz, theory_only)
    found = practice.report_on(performance)
    return IntonationReport(
        makam=found.grid.makam,
        tonic_hz=found.grid.karar_hz if found.notes else None,
        guessed=performance.guessed,
        in_tune_share=found.in_tune_share,
        fixes=tuple(words.advice(found, "en")[: len(found.fixes)]),
        degrees=tuple(_public(PlayedDegree, degree) for degree in found.degrees),
        _drawn=(performance.frames, found),
    )


@naming_arguments
def compare(take: Music, reference: Music, sample_rate: float | None = None) -> Agreement:
    """Align `take` with `reference`, whatever their tempo and ahenk, as `seyir compare` does.

    >>> time_s, f0_hz, _ = seyir.track("taksim.flac")
    >>> found = seyir.compare((time_s, f0_hz * 1.5), "taksim.flac")
    >>> found.same_piece, round(found.transposition_commas) % 53, found.differences
    (True, 31, ())
    """
    found = comparing.compare(
        _recording(take, sample_rate, "take").frames,
        _recording(reference, sample_rate, "reference").frames,
    )
    differences = tuple(_public(DifferingNote, place) for place in found.differences)
    return _public(Agreement, found, differences=differences)


def _recording(music: Music, sample_rate: float | None, name: str) -> Recording:
    found = arguments.as_input(music, sample_rate, name)
    if isinstance(found, Path):
        return practice.load_recording(found)
    return Recording(name=name, frames=track(found, sample_rate))


def _performance(
    music: Music,
    sample_rate: float | None,
    makam: str | None,
    tonic_hz: float | None,
    theory_only: bool,
) -> Performance:
    makam, tonic_hz = arguments.makam_slug(makam), arguments.checked_hz(tonic_hz, "tonic_hz")
    recording = _recording(music, sample_rate, "music")
    return practice.place(recording, makam=makam, tonic_hz=tonic_hz, theory_only=theory_only)


def _public(kind: type[_Result], found: object, **given: Any) -> _Result:
    """The promised fields of an analysis's own result, which is free to change."""
    return kind(**{each.name: getattr(found, each.name) for each in fields(kind)} | given)
