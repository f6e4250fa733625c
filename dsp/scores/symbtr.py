"""SymbTr's text format: a row for each note, with the repeats written out."""

from seyir.dsp.errors import SeyirError
from seyir.dsp.scores.builder import ScoreBuilder, refusal, written_value
from seyir.dsp.scores.catalogue import Heading
from seyir.dsp.scores.score import Score
from seyir.dsp.scores.staff import StaffPitch, parse_pitch, spell

RAST_COMMAS = 296

_COLUMNS = ("Sira", "Kod", "NotaAE", "KomaAE", "Pay", "Payda", "Ms", "Soz1")
_HIGHEST = 530
_GRACE, _FIRST_MARK, _USUL = 8, 50, 51
_NO_TIME = written_value(0, 1)


def is_symbtr(text: str) -> bool:
    """Whether the text begins with this format's heading."""
    return text.lstrip()[:5].casefold() in ("sira\t", "sıra\t")


def parse_symbtr(text: str, name: str, heading: Heading | None = None) -> Score:
    """The score in `text`, which has no `heading` of its own. Ornaments are read as plain notes."""
    lines = text.split("\n")
    first = next(number for number, line in enumerate([*lines, "end"]) if line.strip())
    columns = "".join(lines[first : first + 1]).replace("ı", "i").casefold().split()
    missing = [column for column in _COLUMNS if column.casefold() not in columns]
    if missing:
        raise SeyirError(f"is not a SymbTr score: it lacks the column {missing[0]}.")
    row, code, spelled, commas, pay, payda, ms, words = (
        columns.index(column.casefold()) for column in _COLUMNS
    )
    builder = ScoreBuilder()
    for number, line in enumerate(lines[first + 1 :], first + 2):
        cells = line.split("\t")
        try:
            if len(cells) <= words:
                if not line.strip():
                    continue
                cells += [""] * (words + 1 - len(cells))
            kind = int(cells[code])
            if kind == _USUL:
                builder.metre(int(cells[pay]), int(cells[payda]), cells[words])
            elif kind < _FIRST_MARK:
                pitch = _pitch(cells[spelled], int(cells[commas]))
                value = written_value(int(cells[pay]), int(cells[payda]))
                if kind != _GRACE and value:
                    builder.note(_row(cells[row]), pitch, value, int(cells[ms]) / 1e3, cells[words])
                elif pitch:
                    builder.note(_row(cells[row]), pitch, _NO_TIME, 0.0, cells[words])
        except (ValueError, IndexError, OverflowError) as error:
            raise refusal(error, f"line {number}") from None
    return builder.build(name, heading or Heading())


def _row(cell: str) -> int:
    if not 0 < (row := int(cell)) < 2**31:
        raise ValueError(f"{cell[:20]} is not a row's number")
    return row


def _pitch(spelled: str, commas: int) -> StaffPitch | None:
    if commas <= 0:
        return None
    if commas > _HIGHEST:
        raise ValueError(f"{commas} is not a pitch")
    pitch = parse_pitch(spelled)
    return pitch if pitch and pitch.commas == commas - RAST_COMMAS else spell(commas - RAST_COMMAS)
