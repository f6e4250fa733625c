"""A piece's title, composer, makam and form, from its heading or else from its file's name.

SymbTr names a file `makam--form--usul--title--composer`, in plain letters.
"""

import re
from functools import lru_cache
from typing import NamedTuple

from seyir.dsp.errors import UsageError
from seyir.dsp.tuning.makams import find_makam, makam_name
from seyir.dsp.tuning.spelling import plain_letters

_LONGEST_FIELD = 200
# fmt: off
_FORMS = (
    "Ağır Semâî", "Aranağme", "Çocuk Şarkısı", "Dîvan", "Etüd", "Güvende", "İlâhî", "Kalenderî",
    "Kâr", "Kâr-ı Nâtık", "Kâr-ı Nev", "Kârçe", "Karşılama", "Kasap Havası", "Köçekçe", "Koşma",
    "Küpe", "Kurt Havası", "Marş", "Mirâciye", "Nakış", "Oyun Havası", "Peşrev", "Pop Şarkısı",
    "Rumeli Türküsü", "Salât-ı Ümmiye", "Salât ü Selâm", "Şarkı", "Saz Eseri", "Saz Semâîsi",
    "Selâm", "Şuğul", "Tavşanca", "Tevşih İlâhî", "Türkü", "Yürük Semâî", "Örnek Öz",
)
# Words of composers' names whose Turkish letters are not in doubt.
_NAMES = (
    "Ağa", "Ârif", "Âşık", "Büyük", "Çelebi", "Hacı", "Hâfız", "Hakkı", "Hanım", "Hüseyin",
    "Hüsnü", "İbrahim", "İsmail", "İstanbul", "İzmir", "İzzet", "Itrî", "Kânûnî", "Kemânî",
    "Kemençeci", "Küçük", "Lavtacı", "Münir", "Nâsır", "Ömer", "Paşa", "Rıfat", "Rıza", "Şakir",
    "Santûrî", "Selçuk", "Şerif", "Şevki", "Şeyh", "Şükrü", "Süleyman", "Tanburî", "Ûdî", "Zekâî",
    "III", "II",
)
# fmt: on
_SPELLED = {plain_letters(word): word for word in (*_FORMS, *_NAMES)}


class Heading(NamedTuple):
    """The words above a score, as its file gives them."""

    title: str = ""
    composer: str = ""
    makam: str = ""
    form: str = ""
    usul: str = ""


def describe(name: str, given: Heading, lyrics: str) -> Heading:
    """The whole heading, with the makam as a slug.

    A title that comes from the file's name takes its Turkish letters from the song's words.
    """
    given = Heading(*(" ".join(field.split())[:_LONGEST_FIELD] for field in given))
    parts = name.split("--")
    makam, form, usul, title, composer = parts if len(parts) == 5 else ("", "", "", name, "")
    makam = _slug(given.makam or makam)
    form = given.form or form
    form = _SPELLED.get(plain_letters(form)) or given.form or _capitals(form, {})
    if not given.title:
        words = re.findall(r"[^\W\d_]+", lyrics[:400])
        title = _capitals(title, {plain_letters(word): word for word in reversed(words)})
        if title.isdigit() or not title:
            title = f"{makam_name(makam)} {form} {title}".strip()
    return Heading(
        given.title or title or name,
        given.composer.strip("?- ") or _capitals(composer, _SPELLED),
        makam,
        form,
        given.usul or _capitals(usul, {}),
    )


@lru_cache(512)
def _slug(makam: str) -> str:
    try:
        return find_makam(makam).slug if makam else ""
    except UsageError:
        return "_".join(map(plain_letters, makam.replace("_", " ").split()))


def _capitals(slug: str, spelled: dict[str, str]) -> str:
    words = [spelled.get(word, word) for word in slug.replace("_", " ").split()]
    return " ".join(word[0].replace("i", "İ").upper() + word[1:] for word in words)
