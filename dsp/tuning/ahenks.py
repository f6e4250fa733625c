"""The ahenks: the transpositions in which perdes sound."""

import re
from typing import NamedTuple

from seyir.dsp.errors import UsageError
from seyir.dsp.tuning.commas import COMMA_CENTS, commas_between, transpose, wrap_octave
from seyir.dsp.tuning.spelling import match, plain_letters

_BOLAHENK_RAST_HZ = transpose(440.0, -31)  # nevâ, 31 commas above rast, sounds at 440 Hz


class Ahenk(NamedTuple):
    """A transposition. `cents` is the distance above Bolahenk, ignoring the octave."""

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
# A player says how many steps of the scale she is below the written place, which is Bolahenk.
_SPOKEN = {
    "yerinden": "bolahenk",
    "supurde": "sipurde",
    "1ses": "sipurde",
    "birses": "sipurde",
    "4ses": "kiz",
    "dortses": "kiz",
    "5ses": "mansur",
    "besses": "mansur",
}
_EXTRA_WORD = re.compile(r"(mabeyni?)?(neyi?|ahen[kg]i?|akor[dt]u?|(?<=ses)ten)?$")


def find_ahenk(text: str) -> str:
    """The slug of the ahenk that `text` spells: `kiz`, `Kız Ney`, `yerinden` or `4 ses`."""
    name = _EXTRA_WORD.sub("", plain_letters(text))
    if name in _SPOKEN:
        return _SPOKEN[name]
    try:
        return match(name, AHENKS, "ahenk")
    except UsageError:
        return match(text, AHENKS, "ahenk")  # to refuse it in the user's own spelling


def ahenk_of(hz: float, above_rast_commas: float = 0) -> str:
    """The slug of the ahenk in which the perde that far above rast sounds nearest to `hz`."""
    rast_hz = transpose(hz, -above_rast_commas)
    return min(
        AHENKS, key=lambda slug: abs(wrap_octave(commas_between(AHENKS[slug].rast_hz, rast_hz)))
    )
