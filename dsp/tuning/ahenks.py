"""The ahenks: the transpositions in which perdes sound."""

from typing import NamedTuple

from seyir.dsp.tuning.commas import COMMA_CENTS, commas_between, transpose, wrap_octave
from seyir.dsp.tuning.spelling import match

_BOLAHENK_RAST_HZ = transpose(440.0, -31)  # nevâ, 31 commas above rast, sounds at 440 Hz


class Ahenk(NamedTuple):
    """`cents` is the distance above Bolahenk, ignoring the octave."""

    name: str
    cents: int

    @property
    def rast_hz(self) -> float:
        """Rast as a ney of this ahenk sounds it, with the shorter neys an octave down."""
        return transpose(_BOLAHENK_RAST_HZ, ((self.cents + 400) % 1200 - 400) / COMMA_CENTS)


DEFAULT_AHENK = "bolahenk"
AHENKS = {
    "bolahenk": Ahenk("Bolahenk", 0),
    "bolahenk-davud": Ahenk("Bolahenk–Davud mabeyni", 100),
    "davud": Ahenk("Davud", 200),
    "sah": Ahenk("Şah", 300),
    "sah-mansur": Ahenk("Şah–Mansur mabeyni", 400),
    "mansur": Ahenk("Mansur", 500),
    "mansur-kiz": Ahenk("Mansur–Kız mabeyni", 600),
    "kiz": Ahenk("Kız", 700),
    "yildiz": Ahenk("Yıldız", 800),
    "mustahsen": Ahenk("Müstahsen", 900),
    "sipurde": Ahenk("Sipürde", 1000),
    "sipurde-bolahenk": Ahenk("Sipürde–Bolahenk mabeyni", 1100),
}


def find_ahenk(text: str) -> str:
    """The slug of the ahenk that `text` spells."""
    return match(text, AHENKS, "ahenk")


def ahenk_of(hz: float, above_rast_commas: float = 0) -> str:
    """The slug of the ahenk in which the perde that far above rast sounds nearest to `hz`."""
    rast_hz = transpose(hz, -above_rast_commas)
    return min(
        AHENKS, key=lambda slug: abs(wrap_octave(commas_between(AHENKS[slug].rast_hz, rast_hz)))
    )
