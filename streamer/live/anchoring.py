"""What settles the names besides the recognizer: the player's own word, and her chosen piece."""

from dataclasses import replace

from seyir.dsp.tuning.ahenks import AHENKS, ahenk_of
from seyir.dsp.tuning.commas import commas_between, transpose
from seyir.dsp.tuning.makams import MAKAMS
from seyir.dsp.tuning.perdes import perde_name
from seyir.dsp.tuning.scales import Tempered
from seyir.dsp.tuning.tunings import AEU
from seyir.streamer.live.piece_tracker import LivePiece
from seyir.streamer.live.reading import Reading
from seyir.streamer.live.state import Settings

_RETUNE_COMMAS = 0.15  # the follower's rast must move so far before the grid does


class ReadingAnchor:
    """The keeper of the reading that is shown. It stays the same object until it changes."""

    def __init__(self) -> None:
        self._followed_hz: float | None = None
        self._last: tuple[tuple[object, ...], Reading] | None = None

    def apply(self, reading: Reading, settings: Settings, piece: LivePiece | None) -> Reading:
        """`reading` as the locks, then a chosen piece, then the player's own rast correct it."""
        chosen = piece if piece and piece.chosen else None
        hz, before_hz = chosen.rast_hz if chosen else None, self._followed_hz
        if not (hz and before_hz and abs(commas_between(before_hz, hz)) < _RETUNE_COMMAS):
            self._followed_hz = hz
        key = (reading, settings, chosen and chosen.score.name, self._followed_hz)
        if self._last is None or self._last[0] != key:
            if chosen:
                reading = _in_piece(reading, settings, chosen.score.makam, self._followed_hz)
            reading = _from_rast(reading, settings, self._followed_hz or settings.rast_hz)
            if self._last and self._last[1].grid == reading.grid:
                reading = replace(reading, grid=self._last[1].grid)
            self._last = key, reading
        return self._last[1]


def is_provisional(reading: Reading, settings: Settings) -> bool:
    """Whether the names rest on an ahenk that nobody chose. Those at concert pitch never do."""
    if settings.ahenk_chosen or isinstance(settings.tuning, Tempered):
        return False
    return not (reading.ahenk if settings.tuning == AEU else reading.tonic_hz)


def _in_piece(reading: Reading, settings: Settings, makam: str, rast_hz: float | None) -> Reading:
    """A score's makam may be none that Seyir knows. Its perdes are then named from rast alone."""
    theory = MAKAMS.get(settings.makam or makam)
    if not theory:
        return replace(reading, grid=settings.tuning.grid(ahenk=settings.ahenk), ahenk=None)
    heard_hz = reading.tonic_hz if theory.slug in reading.family else None
    followed_hz = rast_hz and transpose(rast_hz, theory.karar_commas)
    tonic_hz = settings.tonic_hz or followed_hz or heard_hz
    return replace(
        reading,
        grid=settings.tuning.grid(makam=theory.slug, tonic_hz=tonic_hz, ahenk=settings.ahenk),
        tonic_hz=tonic_hz,
        karar_perde=perde_name(theory.karar_commas),
        ahenk=ahenk_of(tonic_hz, theory.karar_commas) if tonic_hz else None,
        family=(theory.slug,),
        makam=theory.slug,
        near=None,
        cesni=reading.cesni if reading.makam == theory.slug else None,
    )


def _from_rast(reading: Reading, settings: Settings, rast_hz: float | None) -> Reading:
    """Until it has an ahenk: the grid of the nearest one, moved so that rast is at `rast_hz`."""
    if reading.ahenk or not rast_hz or settings.tuning != AEU:
        return reading
    ahenk = ahenk_of(rast_hz)
    ratio = rast_hz / AHENKS[ahenk].rast_hz
    tonic_hz = reading.tonic_hz and reading.tonic_hz / ratio
    grid = AEU.grid(makam=reading.grid.makam, tonic_hz=tonic_hz, ahenk=ahenk)
    return replace(reading, grid=replace(grid, karar_hz=grid.karar_hz * ratio), ahenk=ahenk)
