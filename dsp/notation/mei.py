"""A score as MEI, the engraver's input, with its beams, accidentals and ties decided.

The head of note N has the id `note-N`, and those tied to it `note-N-1` and so on. Bar N is
`bar-N`, followed by `bar-N-1` and so on if it is too crowded for one line.
"""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import groupby, pairwise
from xml.etree.ElementTree import Element, SubElement, tostring

from seyir.dsp.notation.beats import beat_onsets
from seyir.dsp.notation.rhythm import Symbol, in_the_time_of, symbols_by_bar
from seyir.dsp.scores.score import Bar, Score
from seyir.dsp.scores.staff import StaffPitch

# MEI's names for the koma, bakiye, küçük mücennep and büyük mücennep signs, by commas.
_ACCIDENTALS = {
    **{0: "n", 1: "ks", 4: "bs", 5: "kms", 8: "bms", 9: "x"},
    **{-1: "kf", -4: "bf", -5: "kmf", -8: "bmf", -9: "ff"},
}
_ID = "xml:id"

# The least room that things take, in staff spaces.
_CLEF_AND_METRE_SPACES = 8.0
_HEAD_SPACES = 2.2
_ACCIDENTAL_SPACES = 1.2
_LETTER_SPACES = 1.0


def write_mei(score: Score, width_spaces: float) -> str:
    """The whole score, for lines that are `width_spaces` staff spaces wide."""
    root = Element("mei", xmlns="http://www.music-encoding.org/ns/mei", meiversion="5.0")
    SubElement(root, "meiHead")
    music = _nest(root, "music", "body", "mdiv", "score")
    staff = SubElement(_nest(music, "scoreDef", "staffGrp"), "staffDef", n="1", lines="5")
    SubElement(staff, "clef", shape="G", line="2")
    if score.key:
        signature = SubElement(staff, "keySig")
        for pitch in score.key:
            SubElement(signature, "keyAccid", _place(pitch), accid=_ACCIDENTALS[pitch.accidental])
    section = SubElement(music, "section")
    writer = _BarWriter(score)
    room = width_spaces - _CLEF_AND_METRE_SPACES - _ACCIDENTAL_SPACES * len(score.key)
    metre, usul = (0, 0), ""
    before = None
    for bar, symbols in zip(score.bars, symbols_by_bar(score), strict=True):
        if bar.beats and (bar.beats, bar.unit) != metre:
            metre = bar.beats, bar.unit
            holder = staff if before is None else SubElement(section, "scoreDef")
            SubElement(holder, "meterSig", count=str(bar.beats), unit=str(bar.unit))
        if before is not None and symbols and _opens_section(score, symbols[0]):
            before.set("right", "dbl")
        measures = list(writer.measures(bar, symbols, room))
        if bar.usul != usul and bar.usul and symbols:
            start = f"#{_symbol_id(symbols[0].note, symbols[0].part)}"
            name = SubElement(measures[0], "dir", startid=start, place="above", staff="1")
            name.text = usul = bar.usul
        section.extend(measures)
        before = measures[-1]
    if before is not None:
        before.set("right", "end")
    return tostring(root, encoding="unicode")


def _nest(parent: Element, *tags: str) -> Element:
    for tag in tags:
        parent = SubElement(parent, tag)
    return parent


def _place(pitch: StaffPitch) -> dict[str, str]:
    return {"pname": pitch.step.lower(), "oct": str(pitch.octave)}


def _opens_section(score: Score, symbol: Symbol) -> bool:
    note = score.notes[symbol.note]
    renamed = symbol.note > 0 and note.section != score.notes[symbol.note - 1].section
    return not symbol.part and (renamed or (bool(note.mark) and note.opens))


def _symbol_id(note: int, part: int) -> str:
    return f"note-{note}-{part}" if part else f"note-{note}"


class _BarWriter:
    """The writer of a score's bars, in order, which carries a word on from bar to bar."""

    def __init__(self, score: Score) -> None:
        self._score = score
        self._key = {pitch.step: pitch.accidental for pitch in score.key}
        self._in_force: dict[int, int] = {}  # the bar's accidentals so far, by staff position
        self._in_word = False
        self._beats: list[Fraction] = []
        self._last_sung = max((i for i, n in enumerate(score.notes) if n.lyric), default=0)

    def measures(self, bar: Bar, symbols: list[Symbol], room_spaces: float) -> Iterator[Element]:
        """One measure, or several with no barline between them, where a line could break."""
        self._in_force.clear()
        self._beats = beat_onsets(bar)
        parts = self._fitted(symbols, room_spaces)
        for index, part in enumerate(parts):
            name = f"bar-{bar.number}-{index}" if index else f"bar-{bar.number}"
            measure = Element("measure", {_ID: name}, n=str(bar.number), metcon="false")
            if index < len(parts) - 1:
                measure.set("right", "invis")
            elif not bar.beats:
                measure.set("right", "dashed")
            layer = SubElement(SubElement(measure, "staff", n="1"), "layer", n="1")
            layer.extend(self._beamed(_tuplets(part)))
            for symbol in part:
                measure.extend(self._above(symbol))
            yield measure

    def _beat(self, symbol: Symbol) -> int:
        return bisect_right(self._beats, symbol.onset)

    def _fitted(self, symbols: list[Symbol], room_spaces: float) -> list[list[Symbol]]:
        """The symbols, halved between beats until each half fits on a line."""
        if sum(map(self._spaces, symbols)) <= room_spaces:
            return [symbols]
        cuts = [
            at
            for at, (last, first) in enumerate(pairwise(symbols), 1)
            if self._beat(first) != self._beat(last)
            and not (first.tuplet and first.tuplet == last.tuplet)
        ]
        if not cuts:
            return [symbols]
        cut = min(cuts, key=lambda at: abs(2 * at - len(symbols)))
        return self._fitted(symbols[:cut], room_spaces) + self._fitted(symbols[cut:], room_spaces)

    def _spaces(self, symbol: Symbol) -> float:
        note = self._score.notes[symbol.note]
        altered = note.pitch and note.pitch.accidental != self._key.get(note.pitch.step, 0)
        head = _HEAD_SPACES + _ACCIDENTAL_SPACES * (bool(altered) + symbol.dots / 2)
        return max(head, _LETTER_SPACES * (len(note.lyric) + 1))

    def _beamed(self, groups: Sequence[Sequence[Symbol]], *, within: bool = False) -> list[Element]:
        """Each group is a symbol or a tuplet. Short notes that share a beat share a beam."""
        elements = []
        for beat, run in groupby(groups, lambda group: self._beam_key(group, within)):
            members = list(run)
            if beat is None:
                elements += [self._group(group, within, beamed=False) for group in members]
                continue
            while members and not members[0][0].denominator:  # a grace note before the beam
                elements.append(self._group(members.pop(0), within, beamed=False))
            if sum(bool(symbol.denominator) for group in members for symbol in group) > 1:
                elements.append(beam := Element("beam"))
                beam.extend([self._group(group, within, beamed=True) for group in members])
            else:
                elements += [self._group(group, within, beamed=False) for group in members]
        return elements

    def _beam_key(self, group: Sequence[Symbol], within_tuplet: bool) -> int | None:
        notes = self._score.notes
        if all(notes[s.note].pitch and not 0 < s.denominator < 8 for s in group):
            return 0 if within_tuplet else self._beat(group[0])
        return None

    def _group(self, group: Sequence[Symbol], within_tuplet: bool, *, beamed: bool) -> Element:
        if within_tuplet or not group[0].tuplet:
            return self._symbol(group[0])
        count = group[0].tuplet[1]
        tuplet = Element("tuplet", num=str(count), numbase=str(in_the_time_of(count)))
        if beamed:
            tuplet.set("bracket.visible", "false")
            tuplet.extend([self._symbol(symbol) for symbol in group])
        else:
            tuplet.extend(self._beamed([[symbol] for symbol in group], within=True))
        return tuplet

    def _symbol(self, symbol: Symbol) -> Element:
        note = self._score.notes[symbol.note]
        element = Element("note" if note.pitch else "rest", dur=str(symbol.denominator or 8))
        element.set(_ID, _symbol_id(symbol.note, symbol.part))
        if symbol.dots:
            element.set("dots", str(symbol.dots))
        if not note.pitch:
            return element
        element.attrib |= _place(note.pitch)
        if not symbol.denominator:
            element.attrib |= {"grace": "unacc", "stem.dir": "up"}
        if symbol.part:
            return element
        step, _, accidental = note.pitch
        if accidental != self._in_force.get(note.pitch.position, self._key.get(step, 0)):
            self._in_force[note.pitch.position] = accidental
            SubElement(element, "accid", accid=_ACCIDENTALS[accidental])
        if note.lyric:
            goes_on = not note.ends_word and symbol.note < self._last_sung
            syllable = SubElement(SubElement(element, "verse", n="1"), "syl")
            syllable.text = note.lyric
            if goes_on:
                syllable.attrib |= {"wordpos": "m" if self._in_word else "i", "con": "d"}
            elif self._in_word:
                syllable.set("wordpos", "t")
            self._in_word = goes_on
        return element

    def _above(self, symbol: Symbol) -> Iterator[Element]:
        """The tie and the words that belong to a symbol."""
        note = self._score.notes[symbol.note]
        start = f"#{_symbol_id(symbol.note, symbol.part)}"
        if symbol.tied and note.pitch:
            yield Element("tie", startid=start, endid=f"#note-{symbol.note}-{symbol.part + 1}")
        if note.mark and not symbol.part:
            words = Element("dir", startid=start, place="above", staff="1")
            words.text = note.mark
            if _opens_section(self._score, symbol):
                words.set("type", "section-name")
            yield words


def _tuplets(symbols: Sequence[Symbol]) -> list[list[Symbol]]:
    """Each tuplet as a list, and each other symbol as a list of one."""
    groups: list[list[Symbol]] = []
    for symbol in symbols:
        if groups and symbol.tuplet and symbol.tuplet == groups[-1][0].tuplet:
            groups[-1].append(symbol)
        else:
            groups.append([symbol])
    return groups
