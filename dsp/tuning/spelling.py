"""Names, numbers and pitches, in the many ways in which people type them."""

import difflib
import re
import unicodedata
from collections.abc import Iterable

from seyir.dsp.errors import UsageError

_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?", re.I)
_SEMITONES = dict(zip("cdefgab", (0, 2, 4, 5, 7, 9, 11), strict=True))
_SOLFEGE = dict(zip(("do", "re", "mi", "fa", "sol", "la", "si"), "cdefgab", strict=True))
_ACCIDENTALS = {"": 0, "#": 1, "♯": 1, "b": -1, "♭": -1}
_NOTE = re.compile(rf"({'|'.join(_SOLFEGE)}|[a-g]) ?([#♯b♭]?) ?(\d)")
_MOST_LISTED = 15


def plain_letters(text: str) -> str:
    """Lower-case letters and digits, without accents: `HİCAZ` and `hıcaz` are `hicaz`."""
    letters = unicodedata.normalize("NFKD", text).casefold().replace("ı", "i")
    return "".join(letter for letter in letters if letter.isalnum())


def _sound(text: str) -> str:
    """Older spellings voice a final consonant (nihavend), or double one (hüzzam, huzam)."""
    key = re.sub(r"([a-z])\1", r"\1", plain_letters(text))
    return key[:-1] + key[-1:].translate(str.maketrans("dbc", "tpc"))


def match(text: str, slugs: Iterable[str], kind: str, example: str = "") -> str:
    """The slug that `text` spells. A near miss is refused with a suggestion, and any other
    text with all the slugs, or with `example` where they are many.
    """
    known = list(slugs)
    for key in (plain_letters, _sound):
        found = [slug for slug in known if key(slug) == key(text)]
        if len(found) == 1:
            return found[0]
    near = difflib.get_close_matches(plain_letters(text), known, n=2, cutoff=0.65)
    if near:
        cure = f"Did you mean {' or '.join(near)}?"
    elif len(known) <= _MOST_LISTED:
        cure = f"Use one of: {', '.join(known)}."
    else:
        cure = f"Give one such as {example or known[0]}."
    raise UsageError(f"There is no {kind} {text!r}. {cure}")


def parse_number(text: str) -> float | None:
    """A number with a decimal point or a decimal comma, or None if `text` is none."""
    text = text.strip()
    return float(text.replace(",", ".")) if _NUMBER.fullmatch(text) else None


def parse_pitch(text: str | float) -> float:
    """The frequency of `220,5`, `220 Hz`, `A3` or `La3`. Notes are tempered, with A4 at 440 Hz."""
    typed = " ".join(str(text).lower().split())
    if (hz := parse_number(typed.removesuffix("hz"))) is not None:
        return hz
    if note := _NOTE.fullmatch(typed):
        letter, accidental, octave = note.groups()
        semitones = _SEMITONES[_SOLFEGE.get(letter, letter)] + _ACCIDENTALS[accidental]
        return 440 * 2 ** (int(octave) - 4 + (semitones - 9) / 12)
    raise UsageError(f"{text!r} is not a pitch. Write it as 220.5, 220 Hz or A3.")
