"""The melody of a MusicXML score: the top note of the first voice, in the part that is sung."""

import re
from collections.abc import Iterator
from fractions import Fraction
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from seyir.dsp.errors import SeyirError
from seyir.dsp.scores.builder import refusal, written_value
from seyir.dsp.scores.catalogue import Heading
from seyir.dsp.scores.musicxml_pitch import PitchReader
from seyir.dsp.scores.repeats import Metre, PrintedNote, Sign, SignKind, unfold
from seyir.dsp.scores.score import Score
from seyir.dsp.tuning.spelling import plain_letters

_QUARTERS_A_MINUTE = 80.0
_BEAT_QUARTERS = {"whole": 4, "half": 2, "quarter": 1, "eighth": 0.5, "16th": 0.25}
_FIELD = re.compile(r"\b(makam|form|usul)[ıüu]?\s*:\s*([^,;\n]+)", re.I)
_ROW = re.compile(r"symbtr_txt_note_index (\d{1,9})\b")
_GOALS: dict[str, SignKind] = {"segno": "segno", "coda": "coda"}
_JUMPS: dict[str, SignKind] = {
    "tocoda": "to coda",
    "fine": "fine",
    "dalsegno": "dal segno",
    "dacapo": "da capo",
}
# Some programs write a jump only as words.
_WRITTEN_JUMPS: dict[SignKind, str] = {
    "fine": "fine|son",
    "da capo": "(dc|dacapo)(alfine)?",
    "dal segno": "(ds|dalsegno)(alfine)?",
}


def parse_musicxml(text: str, name: str) -> Score:
    """The score in `text`, with its repeats, endings and jumps written out."""
    root = parse_xml(text)
    if root.tag not in ("score-partwise", "score-timewise"):
        raise SeyirError("is XML, but not a MusicXML score.")
    measures = _melody_part(root)
    reader = _PartReader(measures, "MusicXMLConverter" in root.findtext(".//software", ""))
    printed: list[PrintedNote | Sign] = []
    for count, measure in enumerate(measures, 1):
        try:
            printed += reader.read(measure)
        except (ValueError, ArithmeticError) as error:
            raise refusal(error, f"bar {count}") from None
    try:
        return unfold(printed).build(name, _heading(root), reader.pitches.first_key)
    except SeyirError:
        raise
    except ValueError as error:
        raise refusal(error) from None


def parse_xml(text: str) -> Element:
    """The document with its comments. Nothing is fetched, and no entity is expanded."""
    if "<!ENTITY" in text:
        raise SeyirError("defines XML entities, which no score needs. Export it again.")
    parser = ElementTree.XMLParser(target=ElementTree.TreeBuilder(insert_comments=True))
    try:
        return ElementTree.fromstring(text.lstrip(), parser)
    except ElementTree.ParseError as error:
        raise SeyirError(f"line {error.position[0]}: the XML is damaged or cut short.") from None


def _melody_part(root: Element) -> list[Element]:
    """The measures of the first part with lyrics, or else of the first with pitches."""
    parts: dict[object, list[Element]] = {
        part: part.findall("measure") for part in root.iterfind("part")
    }
    for measure in root.iterfind("measure/part"):
        parts.setdefault(measure.get("id"), []).append(measure)
    for wanted in ("note/lyric", "note/pitch"):
        for measures in parts.values():
            if any(measure.find(wanted) is not None for measure in measures):
                return measures
    return []


def _heading(root: Element) -> Heading:
    credits = {
        c.findtext("credit-type"): c.findtext("credit-words", "") for c in root.iter("credit")
    }
    fields = {
        "title": root.findtext("work/work-title")
        or root.findtext("movement-title")
        or credits.get("title", ""),
        "composer": root.findtext("identification/creator[@type='composer']")
        or credits.get("composer", ""),
    }
    for words in (*root.iter("credit-words"), *root.iter("words")):
        for field, value in _FIELD.findall(words.text or ""):
            fields.setdefault(field.lower(), value)
    return Heading(**fields)


def _number(text: str | None) -> Fraction:
    return Fraction(float(text or "")).limit_denominator(1000)


class _PartReader:
    """A reader of one part's measures, which remembers what stays in force from bar to bar."""

    def __init__(self, measures: list[Element], from_symbtr: bool) -> None:
        self.pitches = PitchReader(measures, from_symbtr)
        self._divisions = Fraction(1)
        self._metre = Metre()
        self._tempo = _QUARTERS_A_MINUTE
        self._mark = ""
        self._row = 0
        self._voice: str | None = None

    def read(self, measure: Element) -> Iterator[PrintedNote | Sign]:
        """The measure's notes, between the signs at its two ends."""
        notes: list[PrintedNote] = []
        voices = [note.findtext("voice", "1") for note in measure.iterfind("note")]
        self._voice = self._voice or next(iter(voices), None)
        voice = self._voice if self._voice in voices else next(iter(voices), None)
        now = written = Fraction()
        self.pitches.barline()
        for item in measure:
            if item.tag == "attributes":
                self._attributes(item)
            elif item.tag in ("direction", "sound"):
                self._direction(item)
            elif item.tag in ("backup", "forward"):
                now += self._length(item) * (-1 if item.tag == "backup" else 1)
            elif item.tag == "note":
                note, in_chord = self._note(item), item.find("chord") is not None
                if item.findtext("voice", "1") == voice and item.find("cue") is None:
                    if not in_chord:
                        notes += [*self._rest(now - written), note._replace(mark=self._mark)]
                        written, self._mark = max(now, written) + note.value, ""
                    elif notes and note.pitch and (below := notes[-1].pitch):
                        top = max(below, note.pitch, key=lambda pitch: pitch.commas)
                        notes[-1] = notes[-1]._replace(pitch=top)
                now += 0 if in_chord else note.value
        notes += self._rest(now - written)
        yield from _signs_before(measure)
        for count, note in enumerate(notes):
            yield note._replace(metre=self._metre, opens_bar=not count)
        yield from _signs_after(measure)

    def _attributes(self, attributes: Element) -> None:
        if divisions := attributes.findtext("divisions"):
            self._divisions = _number(divisions)
        if (key := attributes.find("key")) is not None:
            self.pitches.set_key(key)
        if (time := attributes.find("time")) is not None:
            beats = sum(int(part) for part in time.findtext("beats", "0").split("+"))
            self._metre = self._metre._replace(
                beats=beats, unit=int(time.findtext("beat-type", "0"))
            )

    def _direction(self, direction: Element) -> None:
        rate = re.search(r"\d+(\.\d+)?", direction.findtext(".//metronome/per-minute", ""))
        if rate and (beat := _BEAT_QUARTERS.get(direction.findtext(".//beat-unit", ""))):
            dotted = direction.find(".//beat-unit-dot") is not None
            self._tempo = float(rate[0]) * beat * (1.5 if dotted else 1) or self._tempo
        for sound in direction.iter("sound"):
            self._tempo = float(sound.get("tempo") or 0) or self._tempo
        for words in (*direction.iter("words"), *direction.iter("rehearsal")):
            fields = {field.lower(): value for field, value in _FIELD.findall(words.text or "")}
            if "usul" in fields:
                self._metre = self._metre._replace(usul=fields["usul"].strip())
            elif not fields:
                self._mark = words.text or self._mark

    def _length(self, item: Element) -> Fraction:
        value = _number(item.findtext("duration")) / self._divisions / 4
        return written_value(value.numerator, value.denominator)

    def _rest(self, value: Fraction) -> list[PrintedNote]:
        return [PrintedNote(None, value, 240 * value / self._tempo, Metre())] if value > 0 else []

    def _note(self, note: Element) -> PrintedNote:
        value = Fraction() if note.find("grace") is not None else self._length(note)
        comments = " ".join(item.text or "" for item in note if not isinstance(item.tag, str))
        row = _ROW.search(comments)
        # SymbTr's files cut a note of five eighths in two with no tie, and give both its row.
        before, self._row = self._row, int(row[1]) if row else 0
        return PrintedNote(
            self.pitches.read(note),
            value,
            240 * value / self._tempo,
            Metre(),
            _verses(note, as_typed=bool(row)),
            tied=note.find("tie[@type='stop']") is not None or 0 < self._row == before,
            row=self._row,
        )


def _verses(note: Element, *, as_typed: bool) -> tuple[str, ...]:
    """The note's syllable in each verse. SymbTr's files keep the spaces that end its words."""
    verses: dict[int, str] = {}
    for lyric in note.iterfind("lyric"):
        text = " ".join((part.text or "").strip() for part in lyric.iterfind("text"))
        if as_typed:
            text = lyric.findtext("text", "")
        elif lyric.find("end-line") is not None:
            text += "  "
        elif text and lyric.findtext("syllabic", "single") in ("single", "end"):
            text += " "
        number = re.search(r"[1-9]$", lyric.get("number", ""))
        verses[int(number[0]) if number else len(verses) + 1] = text
    return tuple(verses.get(verse, "") for verse in range(1, max(verses, default=0) + 1))


def _times(text: str) -> tuple[int, ...]:
    return tuple(map(int, re.findall(r"\d{1,2}", text)))


def _sound_signs(measure: Element, kinds: dict[str, SignKind]) -> Iterator[Sign]:
    for attribute, kind in kinds.items():
        for sound in measure.iter("sound"):
            if sound.get(attribute, "no") != "no":
                yield Sign(kind, "" if kind in ("fine", "da capo") else sound.get(attribute, ""))


def _signs_before(measure: Element) -> Iterator[Sign]:
    yield from _sound_signs(measure, _GOALS)
    if measure.find(".//segno") is not None:
        yield Sign("segno")
    if measure.find("barline/repeat[@direction='forward']") is not None:
        yield Sign("repeat from")
    for ending in measure.iterfind("barline/ending[@type='start']"):
        yield Sign("ending", times=_times(ending.get("number", "")) or (1,))


def _signs_after(measure: Element) -> Iterator[Sign]:
    endings = [e for e in measure.iterfind("barline/ending") if e.get("type") != "start"]
    for repeat in measure.iterfind("barline/repeat[@direction='backward']"):
        times = [len(_times(ending.get("number", "")) or (1,)) + 1 for ending in endings]
        yield Sign("repeat", times=tuple(times) or _times(repeat.get("times", "")))
    if endings:
        yield Sign("ending over")
    yield from list(_sound_signs(measure, _JUMPS)) or (
        Sign(kind)
        for words in measure.iter("words")
        for kind, pattern in _WRITTEN_JUMPS.items()
        if re.fullmatch(pattern, plain_letters(words.text or ""))
    )
