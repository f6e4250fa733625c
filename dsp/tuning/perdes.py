"""The perdes of the Arel-Ezgi-Uzdilek system, in commas from rast (written G4)."""

from seyir.dsp.tuning.commas import OCTAVE_COMMAS

# fmt: off
_NAMED = {
    -31: "Kaba Çargâh", -27: "Kaba Nim Hicaz", -26: "Kaba Hicaz", -23: "Kaba Dik Hicaz",
    -22: "Yegâh", -18: "Kaba Nim Hisar", -17: "Kaba Hisar", -14: "Kaba Dik Hisar",
    -13: "Hüseynî Aşîran", -9: "Acem Aşîran", -8: "Dik Acem Aşîran", -5: "Irak", -4: "Geveşt",
    -1: "Dik Geveşt",
    0: "Rast", 4: "Nim Zirgüle", 5: "Zirgüle", 8: "Dik Zirgüle", 9: "Dügâh", 13: "Kürdî",
    14: "Dik Kürdî", 17: "Segâh", 18: "Bûselik", 21: "Dik Bûselik", 22: "Çargâh",
    26: "Nim Hicaz", 27: "Hicaz", 30: "Dik Hicaz", 31: "Nevâ", 35: "Nim Hisar", 36: "Hisar",
    39: "Dik Hisar", 40: "Hüseynî", 44: "Acem", 45: "Dik Acem", 48: "Eviç", 49: "Mâhur",
    52: "Dik Mâhur",
    53: "Gerdâniye", 57: "Nim Şehnaz", 58: "Şehnaz", 61: "Dik Şehnaz", 62: "Muhayyer",
    66: "Sünbüle", 67: "Dik Sünbüle",
}
# fmt: on

PERDE_CLASSES = tuple(commas for commas in _NAMED if 0 <= commas < OCTAVE_COMMAS)


def perde_name(commas: int) -> str:
    """The name of the perde `commas` from rast, or of the nearest one.

    Past the named range a perde is "Tiz" or "Kaba" with the name an octave nearer. Further out
    still, a prime or a comma marks each added octave.
    """
    octave, within = divmod(commas, OCTAVE_COMMAS)
    nearest = min((*PERDE_CLASSES, OCTAVE_COMMAS), key=lambda perde: abs(perde - within))
    commas = octave * OCTAVE_COMMAS + nearest
    if commas in _NAMED:
        return _NAMED[commas]
    above = commas > 0
    name = perde_name(commas - OCTAVE_COMMAS if above else commas + OCTAVE_COMMAS)
    prefix, mark = ("Tiz ", "′") if above else ("Kaba ", "͵")
    return name + mark if name.startswith(prefix) else prefix + name
