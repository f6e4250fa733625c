"""What the engine is told, and what it tells. Everything here is immutable."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Literal, NamedTuple

from seyir.dsp.frames import Floats
from seyir.dsp.pitch.methods import FMAX_HZ, FMIN_HZ
from seyir.dsp.recognition.guess import Guess
from seyir.dsp.tuning.ahenks import DEFAULT_AHENK
from seyir.dsp.tuning.labels import Label
from seyir.dsp.tuning.tunings import AEU, Tuning
from seyir.streamer.live.reading import Reading

if TYPE_CHECKING:
    from seyir.streamer.live.piece_tracker import LivePiece

_BEHIND_S = 0.15


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The choices that steer the engine. `makam`, `tonic_hz` and `piece` are the locks.

    Until a guess is firm, the perdes are named from `rast_hz`, or else in `ahenk`. Those names are
    provisional unless one of the two came from the player.
    """

    method: str = "auto"
    fmin_hz: float = FMIN_HZ
    fmax_hz: float = FMAX_HZ
    recognizer: str = "default"
    features: str = "histogram"
    model: Path | None = None
    tuning: Tuning = AEU
    ahenk: str = DEFAULT_AHENK
    ahenk_chosen: bool = False
    rast_hz: float | None = None
    makam: str | None = None
    tonic_hz: float | None = None
    scores: Path | None = None  # the library, or None for the user's own
    piece: str | None = None  # the name of a score in it
    theory_only: bool = False
    drone_hz: float | None = None  # a drone that the page is playing, to be ignored
    reset_after_s: float | None = None  # the silence after which all is forgotten
    attract: bool = False  # after that silence, play the demo until someone sings

    @property
    def tracker(self) -> tuple[object, ...]:
        """Equal for settings that can share a running estimator."""
        return self.method, self.fmin_hz, self.fmax_hz

    @property
    def listener(self) -> tuple[object, ...]:
        """Equal for settings that can share a running recognizer."""
        return self.recognizer, self.features, self.model


@dataclass(frozen=True, kw_only=True)
class SourceStatus:
    """The state of a source. A microphone is `waiting`, with a `problem`, while it is gone."""

    kind: Literal["microphone", "file", "demo", "none"] = "none"
    name: str = ""
    state: Literal["starting", "running", "paused", "waiting", "ended"] = "ended"
    problem: str = ""
    sample_rate: float = 0.0
    position_s: float | None = None
    duration_s: float | None = None
    audible: bool = False
    browser: str = ""  # the device whose browser has its microphone open, such as "iPad (Safari)"


@dataclass(frozen=True, kw_only=True)
class TakeStatus:
    """The take being recorded, or the last one if a `problem` ended it."""

    id: str
    duration_s: float
    recording: bool = True
    problem: str = ""


@dataclass(frozen=True, kw_only=True)
class Now:
    """The present. `time_s` is the engine's clock, which never runs backwards."""

    settings: Settings
    source: SourceStatus
    reading: Reading
    time_s: float = 0.0
    f0_hz: float = 0.0
    label: Label | None = None
    centre_hz: float | None = None  # the note now sounding, without its vibrato
    held: bool = False  # she is on that note, and not in a glide or an ornament
    provisional: bool = False  # the names rest on an ahenk that is only assumed
    outside_hz: float = 0.0  # the pitch of a sound that is out of range
    piece: "LivePiece | None" = None  # chosen or found, and her place in it
    level_db: float = -120.0
    clipping: bool = False
    silence_s: float = 0.0
    inviting: bool = False  # reset by silence, and nobody has sung since
    input_lost: bool = False  # a microphone is waited for, even if the demo stands in for it
    take: TakeStatus | None = None
    epoch: int = 0  # grows with every reset, seek or change of source
    final_at: float = 0.0  # the wall clock when the newest frame became final
    dropped_samples: int = 0
    shed_updates: int = 0  # display work skipped under load
    lag_s: float = 0.0

    @property
    def piece_name(self) -> str | None:
        """The name of the piece's score in the library."""
        return self.piece.score.name if self.piece else None

    @property
    def behind(self) -> bool:
        """Whether drawing must give way to listening."""
        return self.lag_s > _BEHIND_S


class Trace(NamedTuple):
    """A stretch of the recent contour. Pass `cursor` back to get what follows."""

    time_s: Floats
    f0_hz: Floats
    confidence: Floats
    level_db: Floats
    cursor: int


class Moment(NamedTuple):
    """A point on the timeline of guesses."""

    time_s: float
    guess: Guess


class Device(NamedTuple):
    """An audio input."""

    number: int
    name: str
    channels: int
    sample_rate: float
    default: bool
