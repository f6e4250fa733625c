"""One key for the many ways in which a Turkish name is typed."""

import difflib
import re
import unicodedata
from collections.abc import Iterable

from seyir.dsp.errors import UsageError


def plain_letters(text: str) -> str:
    """Lower-case letters and digits, without accents: `HİCAZ` and `hıcaz` are `hicaz`."""
    letters = unicodedata.normalize("NFKD", text).casefold().replace("ı", "i")
    return "".join(letter for letter in letters if letter.isalnum())


def _sound(text: str) -> str:
    """Older spellings voice a final consonant (nihavend), or double one (hüzzam, huzam)."""
    key = re.sub(r"([a-z])\1", r"\1", plain_letters(text))
    return key[:-1] + key[-1:].translate(str.maketrans("dbc", "tpc"))


def match(text: str, slugs: Iterable[str], kind: str) -> str:
    """The slug that `text` spells. A near miss is refused with a suggestion."""
    known = list(slugs)
    for key in (plain_letters, _sound):
        found = [slug for slug in known if key(slug) == key(text)]
        if len(found) == 1:
            return found[0]
    near = difflib.get_close_matches(plain_letters(text), known, n=2, cutoff=0.65)
    cure = f"Did you mean {' or '.join(near)}?" if near else f"Use one of: {', '.join(known)}."
    raise UsageError(f"There is no {kind} {text!r}. {cure}")
