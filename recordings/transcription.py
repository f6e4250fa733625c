"""A demo piece's score in SymbTr's text format: plain written values, and the played times."""

import math
from fractions import Fraction
from itertools import pairwise

from seyir.dsp.scores.staff import STEPS, StaffPitch, spell
from seyir.dsp.scores.symbtr import RAST_COMMAS
from seyir.dsp.tuning.commas import OCTAVE_COMMAS
from seyir.dsp.tuning.perdes import PERDE_CLASSES, perde_name
from seyir.dsp.tuning.spelling import plain_letters
from seyir.recordings.performance import CONTROL_RATE_HZ, TimedNote
from seyir.recordings.scores import DemoScore, Usul

_HEADING = "Sira\tKod\tNotaAE\tKomaAE\tPay\tPayda\tMs\tSoz1"
_WHOLE_S = 2.2
_VALUES = tuple(map(Fraction, ("1/8", "1/4", "3/8", "1/2", "3/4", "1", "3/2")))
_SECTIONS = {0: "ZEMİN", 3: "MEYAN", 6: "KARAR"}
_SONG_SECTIONS = ("ZEMİN", "NAKARAT", "MEYAN", "NAKARAT")
_PERDES = {
    plain_letters(perde_name(commas)): commas
    for within in PERDE_CLASSES
    for commas in (within - OCTAVE_COMMAS, within, within + OCTAVE_COMMAS)
}


def transcribe(score: DemoScore, phrases: list[list[TimedNote]]) -> str:
    """The played `phrases`: in their usul, or in free time with a barline after each breath."""
    scale = sorted(score.perdes, key=lambda perde: score.perdes[perde])

    def degree(note: TimedNote) -> int:
        return min(range(len(scale)), key=lambda i: abs(score.perdes[scale[i]] - note.commas))

    karar = _PERDES[min(scale, key=lambda perde: abs(score.perdes[perde]))]
    pitches = [spell(_PERDES[perde]) for perde in scale]
    for i, (low, high) in enumerate(pairwise(pitches)):
        if low.position == high.position and high.commas % OCTAVE_COMMAS == karar:
            # A leading note is the sharp of the line below
            octave, step = divmod(low.position - 1, len(STEPS))
            below = StaffPitch(STEPS[step], octave)
            pitches[i] = below._replace(accidental=low.commas - below.commas)
    usul = score.usul
    rows = [f"51\t\t0\t{usul.eighths}\t8\t0\t{usul.name}"] if usul else []
    opening = round(usul.eighth_s * CONTROL_RATE_HZ) if usul else 0
    for number, phrase in enumerate(phrases):
        if usul:
            rows.append(f"9\tEs\t-1\t{_length(opening, usul)}\t{_SONG_SECTIONS[number]}")
        else:
            rows.append("51\t\t0\t0\t0\t0\tSerbest")
        mark = "" if usul else _SECTIONS.get(number, "")
        for before, note in zip([phrase[0], *phrase], phrase, strict=False):
            if note.entry == "'":
                above = min(max(degree(before), degree(note)) + 1, len(scale) - 1)
                rows.append(f"8\t{_cells(pitches[above])}\t0\t0\t0\t")
            pitch = _cells(pitches[degree(note)])
            words = mark or (note.syllable and f"{note.syllable} ".removesuffix("- "))
            rows.append(f"9\t{pitch}\t{_length(note.end - note.start, usul)}\t{words}")
            mark = ""
        for following in phrases[number + 1 : number + 2]:
            rest = following[0].start - phrase[-1].end - opening
            rows.append(f"9\tEs\t-1\t{_length(rest, usul)}\t")
    return "\n".join([_HEADING, *(f"{n}\t{row}" for n, row in enumerate(rows, 1)), ""])


def _cells(pitch: StaffPitch) -> str:
    sign = f"{'#' if pitch.accidental > 0 else 'b'}{abs(pitch.accidental)}"
    name = f"{pitch.step}{pitch.octave}{sign if pitch.accidental else ''}"
    return f"{name}\t{RAST_COMMAS + pitch.commas}"


def _length(samples: int, usul: Usul | None) -> str:
    seconds = samples / CONTROL_RATE_HZ
    if usul:
        value = Fraction(round(2 * seconds / usul.eighth_s), 16)
    else:
        value = min(_VALUES, key=lambda value: abs(math.log(value * _WHOLE_S / seconds)))
    return f"{value.numerator}\t{value.denominator}\t{round(1000 * seconds)}"
