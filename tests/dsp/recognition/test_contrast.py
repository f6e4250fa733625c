"""What separates two makams."""

import re
from itertools import permutations

import pytest

from seyir.dsp.recognition.contrast import contrast
from seyir.dsp.tuning.makams import MAKAMS
from seyir.dsp.tuning.perdes import perde_name


@pytest.mark.parametrize(
    ("pair", "language", "words"),
    [
        (("rast", "mahur"), "en", "Rast has segâh where Mâhur has bûselik"),
        (("rast", "segah"), "en", "on segâh; the second degree lies 9 commas above the karar"),
        (("hicazkar", "kurdilihicazkar"), "en", "has segâh where Kürdîlihicazkâr has kürdî"),
        (("huseyni", "beyati"), "en", "Hüseynî dwells on hüseynî, Beyâtî on nevâ"),
        (("nihavent", "sultaniyegah"), "en", "Nihâvent ends on rast, Sultanîyegâh on yegâh"),
        (("ussak", "muhayyer"), "tr", "Uşşak karardan yükselir, Muhayyer tizden başlayıp iner"),
        (("beyati", "neva"), "en", "Nevâ makes more of eviç, Beyâtî of acem"),
    ],
)
def test_the_plainest_difference_is_named(pair, language, words):
    assert words in contrast(*pair, language)


@pytest.mark.parametrize("language", ["en", "tr"])
def test_every_pair_of_common_makams_has_a_sentence_that_names_both(language):
    for a, b in permutations([makam for makam in MAKAMS.values() if makam.common], 2):
        sentence = contrast(a.slug, b.slug, language)
        assert a.name in sentence
        assert b.name in sentence


def test_nothing_is_said_of_a_users_own_label():
    assert contrast("hicaz", "Yaman", "en") == ""


def test_no_makam_is_said_to_lack_a_perde_that_it_has():
    known = [makam for makam in MAKAMS.values() if not makam.few_scores]
    for a, b in permutations(known, 2):
        if found := re.match(r".+ has (.+) where .+ has ([^;.]+)", contrast(a.slug, b.slug, "en")):
            for perde, other in zip(found.groups(), (b, a), strict=True):
                names = {perde_name(other.karar_commas + d).lower() for d in other.degrees_commas}
                assert perde not in names


def test_a_row_from_few_scores_supports_only_its_karar():
    assert contrast("rast", "pencgah", "en") == ""
    assert contrast("ussak", "pencgah", "en") == "Uşşak ends on dügâh, Pençgâh on rast."
