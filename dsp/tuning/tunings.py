"""The tunings in which pitches can be named."""

from dataclasses import dataclass
from typing import Protocol

from dsp.tuning.ahenks import AHENKS, DEFAULT_AHENK
from dsp.tuning.commas import OCTAVE_COMMAS, transpose
from dsp.tuning.grid import Grid, Step
from dsp.tuning.makams import MAKAMS
from dsp.tuning.perdes import PERDE_CLASSES, perde_name

_OCTAVES = range(-6, 7)
_NATURAL_COMMAS = (0, 9, 17, 22, 31, 40, 44, 48)


class Tuning(Protocol):
    """Hashable. `slug` is for data and `name` for the screen."""

    @property
    def slug(self) -> str: ...

    @property
    def name(self) -> str: ...

    def grid(
        self, *, makam: str | None = None, tonic_hz: float | None = None, ahenk: str = DEFAULT_AHENK
    ) -> Grid:
        """Lay the tuning out on `tonic_hz`, or, with no tonic, where `ahenk` puts the karar."""


@dataclass(frozen=True)
class _Aeu:
    slug: str = "aeu"
    name: str = "Arel-Ezgi-Uzdilek"

    def grid(
        self, *, makam: str | None = None, tonic_hz: float | None = None, ahenk: str = DEFAULT_AHENK
    ) -> Grid:
        """With no makam the karar is rast, and the scale is the natural perdes."""
        theory = MAKAMS.get(makam or "")
        karar = theory.karar_commas if theory else 0
        scale = theory.degrees_commas if theory else _NATURAL_COMMAS
        classes = sorted({(perde - karar) % OCTAVE_COMMAS for perde in PERDE_CLASSES} | set(scale))
        guclu = theory.guclu_commas if theory else None
        steps = tuple(
            Step(
                perde_name(karar + commas),
                commas,
                within in scale,
                "karar" if commas == 0 else "guclu" if commas == guclu else "",
            )
            for octave in _OCTAVES
            for within in classes
            for commas in (octave * OCTAVE_COMMAS + within,)
        )
        karar_hz = tonic_hz or transpose(AHENKS[ahenk].rast_hz, karar)
        return Grid(karar_hz, steps, theory.slug if theory else None)


AEU: Tuning = _Aeu()
TUNINGS = {AEU.slug: AEU}
