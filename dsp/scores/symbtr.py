"""SymbTr's text format: a row for each note, with the repeats written out."""

import re
from functools import lru_cache

from seyir.dsp.errors import SeyirError
from seyir.dsp.scores.builder import ScoreBuilder, refusal, written_value
from seyir.dsp.scores.catalogue import Heading
from seyir.dsp.scores.score import Score
from seyir.dsp.scores.staff import StaffPitch, parse_pitch, spell
from seyir.dsp.tuning.spelling import parse_number, plain_letters

RAST_COMMAS = 296

_COLUMNS = ("Sira", "Kod", "NotaAE", "KomaAE", "Pay", "Payda", "Ms", "Soz1")
_HIGHEST = 530
_GRACE, _FIRST_MARK, _USUL = 8, 50, 51
_QUOTED = re.compile(r'^"(.*)"$')
_THOUSANDS = re.compile(r"\d{1,2}[.,]\d{3}")
_NO_TIME = written_value(0, 1)


def is_symbtr(text: str) -> bool:
    """Whether the text begins with this format's heading."""
    return {"sira", "kod"} <= set(_columns(text.lstrip()[:400].partition("\n")[0]))


def _columns(line: str) -> list[str]:
    return [plain_letters(cell) for cell in line.split("\t")]


def parse_symbtr(text: str, name: str, heading: Heading | None = None) -> Score:
    """The score in `text`, which has no `heading` of its own. Ornaments are read as plain notes."""
    lines = text.split("\n")
    first = next((number for number, line in enumerate(lines) if line.strip()), 0)
    columns = _columns(lines[first])
    missing = [column for column in _COLUMNS if column.lower() not in columns]
    if missing:
        raise SeyirError(f"is not a SymbTr score: it lacks the column {missing[0]}.")
    row, code, spelled, commas, pay, payda, ms, words = (
        columns.index(column.lower()) for column in _COLUMNS
    )
    builder = ScoreBuilder()
    for number, line in enumerate(lines[first + 1 :], first + 2):
        cells = line.split("\t")
        if '"' in line:  # a spreadsheet has saved it
            cells = [_QUOTED.sub(r"\1", cell).replace('""', '"') for cell in cells]
        if len(cells) < len(columns):
            cells += [""] * (len(columns) - len(cells))
        if not cells[code].strip() and not any(letter.isalnum() for letter in line):
            continue
        try:
            kind = _whole(cells[code])
            if kind == _USUL:
                builder.metre(_whole(cells[pay]), _whole(cells[payda]), cells[words])
            elif kind < _FIRST_MARK:
                pitch = _pitch(cells[spelled], _whole(cells[commas]))
                value = written_value(_whole(cells[pay]), _whole(cells[payda]))
                if kind != _GRACE and value:
                    builder.note(
                        _row(cells[row]), pitch, value, _number(cells[ms]) / 1e3, cells[words]
                    )
                elif pitch:
                    builder.note(_row(cells[row]), pitch, _NO_TIME, 0.0, cells[words])
        except ValueError as error:
            raise refusal(error, f"line {number}") from None
    return builder.build(name, heading or Heading())


def _number(cell: str) -> float:
    """A spreadsheet may have written `250` as `250.0` or `250,0`. `1,000` is not guessed at."""
    if cell.isdecimal() and len(cell) < 10:
        return int(cell)
    number = parse_number(cell.replace("−", "-"))
    if number is None or _THOUSANDS.fullmatch(cell.strip()):
        raise ValueError(f"{cell[:20]!r} is not a plain number")
    return number


@lru_cache(4096)
def _whole(cell: str) -> int:
    if not (abs(number := _number(cell)) < 2**31 and number == int(number)):
        raise ValueError(f"{cell[:20]!r} is not a whole number")
    return int(number)


def _row(cell: str) -> int:
    if (row := _whole(cell)) < 1:
        raise ValueError(f"{cell[:20]} is not a row's number")
    return row


def _pitch(spelled: str, commas: int) -> StaffPitch | None:
    if commas <= 0:
        return None
    if commas > _HIGHEST:
        raise ValueError(f"{commas} is not a pitch")
    pitch = parse_pitch(spelled)
    return pitch if pitch and pitch.commas == commas - RAST_COMMAS else spell(commas - RAST_COMMAS)
