"""What separates two makams."""

from itertools import permutations

import pytest

from seyir.dsp.recognition.contrast import contrast
from seyir.dsp.tuning.makams import MAKAMS


@pytest.mark.parametrize(
    ("pair", "language", "words"),
    [
        (("rast", "mahur"), "en", "Rast has segâh where Mâhur has bûselik"),
        (("huseyni", "beyati"), "en", "Hüseynî dwells on hüseynî, Beyâtî on nevâ"),
        (("nihavent", "sultaniyegah"), "en", "Nihâvent ends on rast, Sultanîyegâh on yegâh"),
        (("ussak", "muhayyer"), "tr", "Uşşak karardan yükselir, Muhayyer tizden başlayıp iner"),
        (("beyati", "neva"), "en", "Nevâ makes more of eviç, Beyâtî of acem"),
    ],
)
def test_the_plainest_difference_is_named(pair, language, words):
    assert words in contrast(*pair, language)


@pytest.mark.parametrize("language", ["en", "tr"])
def test_every_pair_has_a_sentence_that_names_both(language):
    for a, b in permutations(MAKAMS.values(), 2):
        sentence = contrast(a.slug, b.slug, language)
        assert a.name in sentence
        assert b.name in sentence


def test_nothing_is_said_of_a_users_own_label():
    assert contrast("hicaz", "Yaman", "en") == ""
