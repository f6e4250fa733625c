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
    "Abdülkadir", "Akın", "Anıl", "Asım", "Ateş", "Atlı", "Ağa", "Basmacı", "Bingöl", "Büyük",
    "Denizoğlu", "Diyarbakır", "Güpgüp", "Gürmeriç", "Gürses", "Hacı", "Hakkı", "Hanım", "Hoşses",
    "Hâfız", "Hâşim", "Hüseyin", "Hüsnü", "II", "III", "Itrî", "Işılay", "Kantemiroğlu", "Kapancı",
    "Kemençeci", "Kemânî", "Kânûnî", "Kökdeş", "Kömürcüzâde", "Küçük", "Kırşehir", "Lavtacı",
    "Mükerrem", "Münir", "Müren", "Mısırlı", "Nikoğos", "Nâsır", "Paşa", "Pınar", "Rakım", "Rıfat",
    "Rıza", "Santûrî", "Selânikli", "Selçuk", "Süleyman", "Sürelsan", "Süreyya", "Tanburî",
    "Tanrıkorur", "Yavaşça", "Yürü", "Yıldırım", "Zekâî", "Ârif", "Âşık", "Çavuş", "Çağatay",
    "Çağla", "Çelebi", "Ömer", "Özbakır", "Özdenses", "Özel", "Özer", "Özgen", "Özışık", "Ûdî",
    "İbrahim", "İlkar", "İrfan", "İsak", "İsmail", "İsmet", "İstanbul", "İzmir", "İzzet", "İçli",
    "Şakir", "Şefik", "Şekerci", "Şekip", "Şemseddin", "Şen", "Şençalar", "Şerif", "Şevki", "Şeyh",
    "Şükrü",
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
    given = Heading(*map(_tidy, given))
    name = _tidy(name)
    parts = name.split("--")
    makam, form, usul, title, composer = parts if len(parts) == 5 else ("", "", "", name, "")
    makam = _slug(given.makam or makam)
    form = given.form or form
    form = _SPELLED.get(plain_letters(form)) or given.form or _capitals(form, {})
    if not given.title:
        title = _capitals(_as_sung(title, lyrics) if len(parts) == 5 else title, {})
        if title.isdigit() or not title:
            title = f"{makam_name(makam)} {form} {title}".strip()
    return Heading(
        given.title or title or name,
        given.composer.strip("?- ") or _capitals(composer, _SPELLED),
        makam,
        form,
        given.usul or _capitals(usul, {}),
    )


def _tidy(text: str) -> str:
    """One line of printable letters."""
    return "".join(filter(str.isprintable, " ".join(text.split())[:_LONGEST_FIELD]))


def _as_sung(title: str, lyrics: str) -> str:
    """The title with the letters that it has in the lyrics, wherever those part their words."""
    sung = [(letter, plain) for letter in lyrics[:1000] if len(plain := _plain(letter)) == 1]
    start = "".join(plain for _, plain in sung).find(plain_letters(title))
    if start < 0 or not title.isascii():
        words = {plain_letters(word): word for word in reversed(re.findall(r"\w+", lyrics[:1000]))}
        return "_".join(words.get(word, word) for word in title.split("_"))
    letters = (letter.replace("I", "ı").replace("İ", "i").lower() for letter, _ in sung[start:])
    return "".join(next(letters) if letter.isalnum() else letter for letter in title)


_plain = lru_cache(512)(plain_letters)


@lru_cache(512)
def _slug(makam: str) -> str:
    try:
        return find_makam(makam).slug if makam else ""
    except UsageError:
        return "_".join(map(plain_letters, makam.replace("_", " ").split()))


def _capitals(slug: str, spelled: dict[str, str]) -> str:
    words = [spelled.get(word, word) for word in slug.replace("_", " ").split()]
    return " ".join(word[0].replace("i", "İ").upper() + word[1:] for word in words)
