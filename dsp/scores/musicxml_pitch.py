"""MusicXML's pitches in commas.

Programs disagree on `alter` for the Arel-Ezgi-Uzdilek accidentals, and often leave it out. So the
printed sign decides, and holds for the rest of its bar as the key signature does for the piece.
"""

from xml.etree.ElementTree import Element

from seyir.dsp.scores.staff import STEPS, StaffPitch, nearest_accidental, signature_of
from seyir.dsp.tuning.commas import OCTAVE_COMMAS

# fmt: off
_SIGNS = {
    "natural": 0, "quarter-flat": -1, "slash-flat": -4, "flat": -5, "double-slash-flat": -8,
    "flat-flat": -9, "quarter-sharp": 1, "sharp": 4, "slash-quarter-sharp": 5, "slash-sharp": 8,
    "double-sharp": 9, "sharp-sharp": 9,
    "accidentalKomaFlat": -1, "accidentalBakiyeFlat": -4, "accidentalKucukMucennebFlat": -5,
    "accidentalBuyukMucennebFlat": -8, "accidentalKomaSharp": 1, "accidentalBakiyeSharp": 4,
    "accidentalKucukMucennebSharp": 5, "accidentalBuyukMucennebSharp": 8,
}
# fmt: on
_WESTERN = (_SIGNS["flat"], _SIGNS["sharp"])
_SHARPS = "FCGDAEB"


class PitchReader:
    """A reader of one part's pitches, in order.

    SymbTr's files print a sign on every altered note and none on a natural, whatever the key.
    They leave out those of grace notes.
    """

    def __init__(self, measures: list[Element], from_symbtr: bool) -> None:
        self.first_key: tuple[StaffPitch, ...] | None = None
        self._key: dict[str, int] = {}
        self._in_bar: dict[tuple[str, int], int] = {}
        self._every_sign_printed = from_symbtr or _prints_every_sign(measures)

    def set_key(self, key: Element) -> None:
        """Take a signature, of fifths or of single signs."""
        fifths = int(key.findtext("fifths") or 0)
        steps = _SHARPS[:fifths] if fifths > 0 else _SHARPS[::-1][:-fifths]
        self._key = dict.fromkeys(steps, _WESTERN[fifths > 0])
        step = ""
        for item in key:
            if item.tag == "key-step":
                step = (item.text or "").strip()
            elif item.tag == "key-alter":
                self._key[step] = _from_alter(item.text)
            elif item.tag == "key-accidental" and (sign := _sign(item)) is not None:
                self._key[step] = sign
        if self.first_key is None and any(self._key.values()):
            self.first_key = signature_of(self._key)

    def barline(self) -> None:
        """Forget the signs of the last bar."""
        self._in_bar.clear()

    def read(self, note: Element) -> StaffPitch | None:
        """The note's pitch, or None for a rest or a drum stroke."""
        if (pitch := note.find("pitch")) is None:
            return None
        step, octave = pitch.findtext("step", "").strip(), int(pitch.findtext("octave", ""))
        if len(step) != 1 or step not in STEPS or not 0 <= octave <= 9:
            raise ValueError(f"{step[:20]}{octave} is not a pitch")
        sign = _sign(note.find("accidental"))
        if sign is None:
            sign = _from_alter(pitch.findtext("alter"))
            held = self._in_bar.get((step, octave), self._key.get(step, 0))
            grace = note.find("grace") is not None
            unsaid = grace if self._every_sign_printed else held not in _WESTERN
            if sign * held > 0 or (unsaid and not sign):
                sign = held
        else:
            self._in_bar[step, octave] = sign
        return StaffPitch(step, octave, sign)


def _sign(accidental: Element | None) -> int | None:
    if accidental is None:
        return None
    return _SIGNS.get(accidental.get("smufl", ""), _SIGNS.get((accidental.text or "").strip()))


def _from_alter(text: str | None) -> int:
    semitones = float(text or 0)
    if abs(semitones) == 1:
        return _WESTERN[semitones > 0]
    return nearest_accidental(round(semitones * OCTAVE_COMMAS / 12))


def _prints_every_sign(measures: list[Element]) -> bool:
    """Whether a sign is more often printed again within its bar than left to hold."""
    again = held = 0
    for measure in measures:
        signs: dict[tuple[str | None, str | None], int] = {}
        for note in measure.iterfind("note[pitch]"):
            place = (note.findtext("pitch/step"), note.findtext("pitch/octave"))
            sign = _sign(note.find("accidental"))
            if signs.get(place):
                again, held = again + (sign == signs[place]), held + (sign is None)
            if sign is not None:
                signs[place] = sign
    return again > max(held, 2)
