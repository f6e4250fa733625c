"""The çeşni of the last phrase."""

import pytest

from seyir.dsp.recognition.cesni import Cesni, CesniFinder
from tests.support.melodies import KARAR_HZ, play


def finder_after(*phrases):
    finder = CesniFinder()
    score = [note for phrase in phrases for note in (*((c, 0.5) for c in phrase), (None, 0.8))]
    finder.push(play(score, vibrato_commas=0.6))
    return finder


@pytest.mark.parametrize(
    ("makam", "phrase", "cesni"),
    [
        ("ussak", (13, 22, 13, 6.5, 13, 6.5, 0), ("Uşşak", 4, 0)),
        ("huseyni", (31, 22, 31, 22, 13, 7, 0), ("Hüseynî", 5, 0)),
        ("hicaz", (22, 17, 5, 17, 5, 0), ("Hicaz", 4, 0)),
        ("hicaz", (22, 17, 5, 0, -9), ("Nikrîz", 5, -9)),
        ("karcigar", (44, 39, 28, 39, 28, 22), ("Hicaz", 4, 22)),
        ("saba", (13, 19, 13, 8, 0), ("Sabâ", 4, 0)),
        ("huzzam", (31, 20, 14, 20, 14, 5, 0), ("Hüzzam", 5, 0)),
        ("rast", (0, 9, 17, 22, 31), ("Rast", 5, 0)),
        ("mahur", (31, 22, 18, 9, 0), ("Çargâh", 5, 0)),
        ("isfahan", (31, 22, 17, 22, 17, 9), ("Nişâbur", 4, 9)),
        ("nisabur", (26, 22, 13, 8, 0), ("Nişâbur", 5, 0)),
        (None, (31, 22, 13, 9, 0), ("Bûselik", 5, 0)),
        (None, (75, 66, 57, 53), ("Kürdî", 4, 53)),
    ],
)
def test_a_phrase_is_named_with_its_root(makam, phrase, cesni):
    assert finder_after(phrase).last(KARAR_HZ, makam) == Cesni(*cesni)


def test_the_latest_phrase_counts_until_a_reset():
    finder = finder_after((22, 13, 8, 0), (44, 39, 27, 22))
    assert finder.last(KARAR_HZ, "karcigar") == ("Hicaz", 4, 22)
    finder.reset()
    assert finder.last(KARAR_HZ, "karcigar") is None


def test_two_notes_spell_no_cesni():
    assert finder_after((0, 22, 0, 22, 0)).last(KARAR_HZ, "ussak") is None


@pytest.mark.parametrize("makam", ["ussak", "huseyni", "hicaz", None])
def test_a_cesni_is_not_shown_where_the_makams_scores_lack_it(makam):
    assert finder_after((61, 57, 48, 57, 48, 39)).last(KARAR_HZ, makam) is None  # Çargâh on eviç
