"""What the readers of all formats share: bars, sections and lyrics, from a run of notes."""

import re
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache

from seyir.dsp.errors import SeyirError
from seyir.dsp.scores.catalogue import Heading, describe
from seyir.dsp.scores.score import Bar, Score, WrittenNote
from seyir.dsp.scores.staff import StaffPitch, key_signature, parse_pitches
from seyir.dsp.tuning.commas import OCTAVE_COMMAS
from seyir.dsp.tuning.makams import MAKAMS

MAX_NOTES = 20_000
MAX_DURATION_S = 2 * 3600
MAX_NOTE_S = 120

_TICKS = 2**8 * 3**2 * 5 * 7  # to a whole note, so that all usual tuplets are whole numbers
_LONGEST_VALUE = 16
_LONGEST_BAR = Fraction(7, 2)
_FREE_BAR_TICKS = 2 * _TICKS
_LONGEST_TEXT = 80
_LEAST_IN_KEY = 0.6
_SECTION = re.compile(
    r"(?:\d\. ?|SON |ORTA |SER)?H[AÂ]NE(?!YE)\b.*|TESL[İI]M|M[ÜU]L[AÂ]Z[İI]ME|ARA ?NA[ĞG]ME"
    r"|ARA SAZI|GİRİŞ.*|KÜŞAT|TERENNÜM|ZEM[İI]N|NAKARAT|ME?[İI]?YAN|FİNAL|OYUN KISMI"
)
_INSTRUMENTAL = re.compile(r"ARA ?NA[ĞG]ME|ARA SAZI|GİRİŞ.*|KÜŞAT")
_MARK = re.compile(r"SAZ|[^a-zçğıöşüâîû]*[A-ZÇĞİÖŞÜÂÎÛ]{4}[^a-zçğıöşüâîû]*")
_CONTROL = re.compile("[\0-\x1f\x7f-\x9f\ufffe\uffff]")


@lru_cache(1024)
def written_value(numerator: int, denominator: int) -> Fraction:
    """A note's length. It is 0 for a grace note."""
    if not denominator:
        return Fraction()
    if numerator < 0 or denominator < 0 or numerator > _LONGEST_VALUE * denominator:
        raise ValueError(f"{numerator}/{denominator} is not the length of a note")
    return Fraction(numerator, denominator)


def refusal(error: Exception, place: str = "") -> SeyirError:
    """What to tell a user of an error that a file's numbers caused, at a line or a bar."""
    pythons = re.search(r"literal|convert|Exceeds|Fraction", str(error))
    own = isinstance(error, ValueError) and not pythons
    cause = error if own else "a number is missing or damaged"
    return SeyirError(f"{place}: {cause}." if place else f"{cause}.")


@lru_cache(4096)
def _read_words(text: str) -> tuple[str, str]:
    """A syllable and a mark, of which SymbTr writes either under a note. Dots are fillers."""
    words = _CONTROL.sub(" ", text).strip(" _")[:_LONGEST_TEXT]
    if _MARK.fullmatch(bare := words.strip("(). ")):
        return "", bare if _SECTION.fullmatch(bare) else words.strip(". ")
    return (words, "") if any(letter.isalnum() for letter in words) else ("", "")


class ScoreBuilder:
    """A score in the making, which takes metres and notes in playing order."""

    def __init__(self) -> None:
        self._notes: list[WrittenNote] = []
        self._bars: list[tuple[int, int, int, str]] = []
        self._now = self._bar_end = self._bar_ticks = 0
        self._metre = (0, 0, "")
        self._section = self._mark = ""
        self._opening = self._barline = True
        self._line_ended = False
        self._duration_s = 0.0

    def metre(self, beats: int, unit: int, usul: str = "") -> None:
        """Begin a bar in this metre. Without beats or a unit, the time is free, and a
        phrase begins here.
        """
        if not (0 <= beats <= 256 and 0 <= unit <= 64):
            raise ValueError(f"{beats}/{unit} is not a metre")
        if not (beats and unit):
            beats = unit = 0
            self._opening = True
        elif Fraction(beats, unit) > _LONGEST_BAR and beats % 4 == 0:
            beats = 8 if unit >= 8 and beats % 8 == 0 else 4
        self._metre = (beats, unit, _CONTROL.sub(" ", usul)[:_LONGEST_TEXT].strip("[] "))
        self._bar_ticks = _TICKS * beats // unit if unit else 0
        self.barline()

    def barline(self) -> None:
        """End the bar here, even if it is not full."""
        self._bar_end, self._barline = self._now, True

    def mark(self, text: str) -> None:
        """Print `text` above the next note. A section's name also begins that section."""
        self._mark = _CONTROL.sub(" ", text)[:_LONGEST_TEXT].strip()
        name = self._mark.replace("i", "İ").upper()
        name = name.strip("(). ")
        if _SECTION.fullmatch(name):
            self._section, self._opening = name, True

    def note(
        self, row: int, pitch: StaffPitch | None, value: Fraction, duration_s: float, text: str = ""
    ) -> None:
        """Add a note, a rest without `pitch`, or a grace note without `value`.

        `text` is as in SymbTr: a name in capitals, or a syllable. One space after a syllable ends
        a word, and two end a line.
        """
        ticks = _TICKS * value.numerator // value.denominator
        if not (0 < duration_s <= MAX_NOTE_S if ticks else duration_s == 0):
            raise ValueError(f"a note cannot last {duration_s:g} s")
        self._duration_s += duration_s
        if len(self._notes) >= MAX_NOTES or self._duration_s > MAX_DURATION_S:
            raise ValueError(
                f"the limit for a score is {MAX_NOTES:,} notes and {MAX_DURATION_S // 3600} hours"
            )
        lyric = self._take_text(text) if text else ""
        breath = not (pitch or self._bar_ticks or self._barline)  # belongs to the phrase before
        if self._now >= self._bar_end and not breath:
            self._open_bar()
        self._notes.append(
            WrittenNote(
                row,
                pitch,
                duration_s,
                value,
                len(self._bars),
                lyric,
                bool(lyric) and text[-1] in " _",
                self._section,
                self._mark,
                self._opening and ticks > 0,
            )
        )
        self._mark = ""
        self._opening &= not ticks
        self._now += ticks
        while self._bar_ticks and self._bar_end < self._now:
            self._open_bar()

    def _take_text(self, text: str) -> str:
        lyric, mark = _read_words(text)
        if mark:
            self.mark(mark)
        elif lyric:
            if _INSTRUMENTAL.fullmatch(self._section):
                self._section, self._opening = "", True
            self._opening |= self._line_ended
            self._line_ended = text.endswith("  ")
        return lyric

    def _open_bar(self) -> None:
        onset = self._bar_end if self._bar_ticks else self._now
        self._bars.append((onset, *self._metre))
        self._barline = False
        self._bar_end = onset + (self._bar_ticks or _FREE_BAR_TICKS)

    def build(self, name: str, heading: Heading, key: Iterable[StaffPitch] | None = None) -> Score:
        """The finished score. What `heading` lacks is read from a name in SymbTr's manner."""
        pitches = [note.pitch for note in self._notes if note.pitch and note.duration_s]
        if not pitches:
            raise SeyirError("has no notes.")
        ends = [*(bar[0] for bar in self._bars[1:]), self._now]
        bars = [
            Bar(number, _wholes(onset), _wholes(end - onset), beats, unit, usul)
            for number, ((onset, beats, unit, usul), end) in enumerate(
                zip(self._bars, ends, strict=True), 1
            )
        ]
        lyrics = "".join(n.lyric + " " * n.ends_word for n in self._notes if n.lyric)
        heading = describe(name, heading._replace(usul=heading.usul or bars[0].usul), lyrics)
        return Score(
            name,
            *heading,
            karar_commas=_karar(heading.makam, [pitch.commas for pitch in pitches]),
            notes=tuple(self._notes),
            bars=tuple(bars),
            key=_usual_key(heading.makam, pitches) if key is None else tuple(key),
        )


def _karar(makam: str, commas: list[int]) -> int:
    """The makam's karar, unless the piece fits its degrees better from the last note.

    Some scores end an octave up, or on a link to the next piece. Others are transposed.
    """
    last, theory = commas[-1], MAKAMS.get(makam)
    if not theory or last == theory.karar_commas or theory.karar_commas not in commas:
        return last
    degrees = {0, *theory.degrees_commas}
    from_usual, from_last = (
        sum((note - karar) % OCTAVE_COMMAS in degrees for note in commas)
        for karar in (theory.karar_commas, last)
    )
    return theory.karar_commas if from_usual >= from_last else last


def _usual_key(makam: str, pitches: list[StaffPitch]) -> tuple[StaffPitch, ...]:
    """The makam's signature, unless the piece is written on another perde."""
    spelled = MAKAMS[makam].key if makam in MAKAMS else None
    if spelled is not None:
        key = parse_pitches(spelled)
        signs = {pitch.step: pitch.accidental for pitch in key}
        fitting = sum(pitch.accidental == signs.get(pitch.step, 0) for pitch in pitches)
        if fitting >= _LEAST_IN_KEY * len(pitches):
            return key
    return key_signature(pitches)


@lru_cache(4096)
def _wholes(ticks: int) -> Fraction:
    return Fraction(ticks, _TICKS)
