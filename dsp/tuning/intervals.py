"""The names of intervals. Size alone does not settle one: 13 commas are a third from dügâh to
çargâh, and an augmented second from kürdî to nim hicaz.
"""

from seyir.dsp.tuning.commas import OCTAVE_COMMAS

OCTAVE_DEGREES = 7

# For each number of degrees, the names of its sizes in commas.
# fmt: off
_NAMES = (
    {1: "koma", 4: "bakiye", 5: "küçük mücennep", 52: "eksik sekizli", 49: "eksik sekizli",
     48: "eksik sekizli", 0: "sekizli"},
    {1: "koma", 4: "bakiye", 5: "küçük mücennep", 8: "büyük mücennep", 9: "tanini",
     12: "artık ikili", 13: "artık ikili", 14: "artık ikili"},
    {8: "eksik üçlü", 9: "eksik üçlü", 10: "eksik üçlü", 12: "küçük üçlü", 13: "küçük üçlü",
     14: "küçük üçlü", 17: "büyük üçlü", 18: "büyük üçlü", 21: "artık üçlü", 22: "artık üçlü"},
    {17: "eksik dörtlü", 18: "eksik dörtlü", 19: "eksik dörtlü", 22: "tam dörtlü",
     26: "artık dörtlü", 27: "artık dörtlü"},
    {26: "eksik beşli", 27: "eksik beşli", 31: "tam beşli", 35: "artık beşli", 36: "artık beşli"},
    {35: "küçük altılı", 36: "küçük altılı", 39: "büyük altılı", 40: "büyük altılı",
     43: "artık altılı", 44: "artık altılı"},
    {39: "eksik yedili", 40: "eksik yedili", 44: "küçük yedili", 45: "küçük yedili",
     48: "büyük yedili", 49: "büyük yedili"},
)
# fmt: on
_PLAIN = ("", "ikili", "üçlü", "dörtlü", "beşli", "altılı", "yedili")


def interval_name(commas: int, degrees: int | None = None) -> str:
    """The Arel-Ezgi-Uzdilek name of an interval up or down, with whole octaves left out.

    `degrees` counts the lines and spaces that it spans: 2 for a third. Without them, the commonest
    interval of that size is named. An odd size gets its plain number, such as `dörtlü`.
    """
    size = abs(commas)
    if degrees is None:
        return _NAMES[round(size * OCTAVE_DEGREES / OCTAVE_COMMAS) % OCTAVE_DEGREES].get(
            size % OCTAVE_COMMAS, ""
        )
    within = abs(degrees) % OCTAVE_DEGREES
    return _NAMES[within].get(size % OCTAVE_COMMAS, _PLAIN[within])
