"""What the music is taken to be: the part of the live state that the recognizer fills."""

from dataclasses import dataclass, field

from seyir.dsp.recognition.guess import Guess, NamedPiece
from seyir.dsp.tuning.grid import Grid


@dataclass(frozen=True, kw_only=True)
class Reading:
    """The account of the music that is firm enough to show.

    It fills in as Seyir grows surer: `tonic_hz`, then `karar_perde`, `ahenk` and `family`, then
    `makam`. Each is locked or firmly guessed, and empty until then. `guess` is the recognizer's
    answer, however unsure. `grid` names the pitches, and stays the same object until the names or
    the karar move. While `ahenk` is None, its names rest on the ahenk of the settings.
    """

    grid: Grid
    guess: Guess = field(default_factory=Guess)
    tonic_hz: float | None = None
    karar_perde: str = ""  # such as "Dügâh"
    ahenk: str | None = None
    family: tuple[str, ...] = ()  # makams of one scale on this karar, the likeliest first
    makam: str | None = None
    near: str | None = None  # with no `makam`: probably one that is not guessed, and near this
    scale_commas: tuple[float, ...] = ()  # the pitches dwelt on, above the karar or the lowest
    scale_hz: tuple[float, ...] = ()  # the same pitches, known before any karar is
    drift_commas: float = 0.0  # how far the whole pitch has risen since the piece began
    piece: NamedPiece | None = None
    piece_number: int = 0  # grows when a new piece begins
    cesni: str | None = None  # of the last phrase
    cesni_size: int = 0  # 4 for a tetrachord, 5 for a pentachord
    cesni_perde: str = ""  # on which it stands
