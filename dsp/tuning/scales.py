"""The shapes that a tuning other than AEU can have. None of them knows a makam's degrees."""

import math
from dataclasses import dataclass

from seyir.dsp.errors import SeyirError
from seyir.dsp.tuning.ahenks import AHENKS, DEFAULT_AHENK
from seyir.dsp.tuning.commas import COMMA_CENTS, OCTAVE_COMMAS, transpose
from seyir.dsp.tuning.grid import REACH_OCTAVES, Grid, Step
from seyir.dsp.tuning.makams import MAKAMS


def karar_hz(makam: str | None, tonic_hz: float | None, ahenk: str) -> float:
    """`tonic_hz`, or else where `ahenk` puts the makam's karar, which is rast with no makam."""
    karar = MAKAMS[makam].karar_commas if makam in MAKAMS else 0
    return tonic_hz or transpose(AHENKS[ahenk].rast_hz, karar)


def _marked(name: str, periods: int) -> str:
    """A prime for each period above, and a comma for each below."""
    if abs(periods) > 3:
        return f"{name} ({periods:+})"
    return name + "′" * periods + "͵" * -periods


@dataclass(frozen=True)
class Periodic:
    """A scale of named degrees, in cents above the tonic, that repeat every `period_cents`."""

    slug: str
    name: str
    degrees: tuple[tuple[str, float], ...]
    period_cents: float = 1200.0

    def __post_init__(self) -> None:
        # This also bounds the size of a grid.
        if not 1 <= len(self.degrees) <= self.period_cents < math.inf:
            raise SeyirError("A scale's notes must average at least a cent apart.")

    def grid(
        self, *, makam: str | None = None, tonic_hz: float | None = None, ahenk: str = DEFAULT_AHENK
    ) -> Grid:
        reach = math.ceil(REACH_OCTAVES * 1200 / self.period_cents)
        steps = tuple(
            Step(_marked(name, period), commas, role="" if commas else "karar")
            for period in range(-reach, reach + 1)
            for name, cents in self.degrees
            for commas in ((period * self.period_cents + cents) / COMMA_CENTS,)
        )
        return Grid(karar_hz(makam, tonic_hz, ahenk), steps)


@dataclass(frozen=True)
class Tempered:
    """An equal temperament at concert pitch.

    `names` run up from middle C, or from `first_step` steps above.
    One octave of names is numbered by octave; a longer list is marked only past its ends. The
    karar is the step nearest to the tonic, unless the tuning is `movable`: then the steps go with
    the tonic, and `a4_hz` only decides what the karar is called.
    """

    slug: str
    name: str
    divisions: int
    names: tuple[str, ...]
    first_step: int = 0
    movable: bool = False
    a4_hz: float = 440.0

    def grid(
        self, *, makam: str | None = None, tonic_hz: float | None = None, ahenk: str = DEFAULT_AHENK
    ) -> Grid:
        middle_c_hz = self.a4_hz * 2 ** (-9 / 12)
        karar = round(self.divisions * math.log2(karar_hz(makam, tonic_hz, ahenk) / middle_c_hz))
        reach = REACH_OCTAVES * self.divisions
        steps = tuple(
            Step(
                self._name(karar + step),
                step * OCTAVE_COMMAS / self.divisions,
                role="" if step else "karar",
            )
            for step in range(-reach, reach + 1)
        )
        if self.movable and tonic_hz:
            return Grid(tonic_hz, steps)
        return Grid(middle_c_hz * math.pow(2, karar / self.divisions), steps)

    def _name(self, step: int) -> str:
        index = step - self.first_step
        octaves = index // self.divisions
        if len(self.names) == self.divisions:
            return f"{self.names[index % self.divisions]}{octaves + 4}"
        if index >= 0:
            octaves = max((index - len(self.names)) // self.divisions + 1, 0)
        return _marked(self.names[index - octaves * self.divisions], octaves)
