"""Mus2's `.mu2` text: a row for each note, sign or line of the heading.

A row has a code, a pitch, a written value in two cells, three cells on how it is played, and two
of text. The format has no public specification, so this follows the files of SymbTr.
"""

import re
from collections.abc import Iterator
from fractions import Fraction

from seyir.dsp.errors import SeyirError
from seyir.dsp.scores.builder import refusal, written_value
from seyir.dsp.scores.catalogue import Heading
from seyir.dsp.scores.repeats import Metre, PrintedNote, Sign, unfold
from seyir.dsp.scores.score import Score
from seyir.dsp.scores.staff import parse_pitch, parse_pitches, signature_of

_GRACE, _FIRST_HEADING, _MAKAM, _USUL, _TEMPO = 8, 50, 50, 51, 52
_HEADING_FIELDS = {"50": "makam", "51": "usul", "57": "form", "58": "composer", "60": "title"}
_LAYOUT = (14, 21)
_WHOLE_S = 3.0
_ENDING = re.compile(r"\((\d)|\d\)")
_SIGNS = {
    "(": Sign("repeat from"),
    ":": Sign("repeat"),
    **{marks[0]: Sign("passage", marks) for marks in ("[]$", "{}+", "<>X")},
    **{marks[1]: Sign("passage over", marks) for marks in ("[]$", "{}+", "<>X")},
    **{marks[2]: Sign("recall", marks) for marks in ("[]$", "{}+", "<>X")},
}


def is_mus2(text: str) -> bool:
    """Whether the text begins with this format's heading."""
    return bool(re.match(r"\s*\d*\t\d*\tPay\tPayda\t", text))


def read_heading(text: str) -> Heading:
    """The words above the score."""
    fields: dict[str, str] = {}
    for _, cells in _rows(text[:4096]):
        if field := _HEADING_FIELDS.get(cells[0]):
            fields.setdefault(field, cells[7])
    return Heading(**fields)


def parse_mus2(text: str, name: str) -> Score:
    """The score in `text`. Ornamented notes are read as plain ones."""
    printed: list[PrintedNote | Sign] = []
    beats, unit = [*text.lstrip("\n ")[:9].split("\t"), ""][:2]
    metre = Metre(int(beats), int(unit)) if beats.isdecimal() and unit.isdecimal() else Metre()
    whole_s, key = _WHOLE_S, None
    for number, (code, spelled, pay, payda, rate, _, _, words, more) in _rows(text):
        try:
            kind = int(code)
            if kind == _MAKAM and key is None:
                key = signature_of({p.step: p.accidental for p in parse_pitches(more)})
            elif kind == _USUL:
                metre = Metre(int(pay or 0), int(payda or 0), words)
            elif kind == _TEMPO:
                whole_s = 60 / float(rate.replace(",", ".")) / Fraction(int(pay), int(payda))
            elif kind < _FIRST_HEADING and kind not in _LAYOUT:
                pitch = parse_pitch(spelled)
                if not pitch and spelled not in ("", "Es"):
                    raise ValueError(f"{spelled[:20]!r} is not a pitch")
                value = written_value(int(pay or 0), 0 if kind == _GRACE else int(payda or 0))
                if value or pitch:
                    _append(printed, PrintedNote(pitch, value, whole_s * value, metre), words, more)
                else:
                    printed += filter(None, map(_sign, (words.strip(), more.strip())))
        except (ValueError, ArithmeticError) as error:
            raise refusal(error, f"line {number}") from None
    try:
        return unfold(printed).build(name, read_heading(text), key)
    except SeyirError:
        raise
    except ValueError as error:
        raise refusal(error) from None


def _rows(text: str) -> Iterator[tuple[int, list[str]]]:
    lines = ((n, line) for n, line in enumerate(text.split("\n"), 1) if line.strip())
    next(lines, None)
    for number, line in lines:
        yield number, (line.split("\t") + [""] * 8)[:9]


def _append(printed: list[PrintedNote | Sign], note: PrintedNote, words: str, more: str) -> None:
    """The second cell is a second verse, or carets that lift the first above the staff."""
    before = printed[-1] if printed else None
    if not more.startswith("^"):
        note = note._replace(verses=(words, more))
    elif words[:1].islower() and isinstance(before, PrintedNote) and before.mark:
        printed[-1] = before._replace(mark=before.mark + words)  # "2. Hane" and "ye"
    else:
        note = note._replace(mark=words)
    printed.append(note)


def _sign(text: str) -> Sign | None:
    if ending := _ENDING.fullmatch(text):
        return Sign("ending", times=(int(ending[1]),)) if ending[1] else Sign("ending over")
    return _SIGNS.get(text)
