"""The theory table."""

import pytest

from seyir.dsp.errors import UsageError
from seyir.dsp.tuning.makams import MAKAMS, find_makam
from seyir.dsp.tuning.perdes import PERDE_CLASSES


def test_there_are_forty_makams_of_which_twenty_are_guessed():
    assert len(MAKAMS) == 40
    assert sum(makam.common for makam in MAKAMS.values()) == 20


@pytest.mark.parametrize("makam", MAKAMS.values(), ids=MAKAMS)
def test_a_row_is_consistent(makam):
    assert list(makam.degrees_commas) == sorted(set(makam.degrees_commas))
    assert all((makam.karar_commas + d) % 53 in PERDE_CLASSES for d in makam.degrees_commas)
    assert makam.guclu_commas % 53 in makam.degrees_commas
    assert makam.seyir in ("ascending", "descending", "both")
    assert makam.about("en") != makam.about("tr")
    assert {find_makam(text).slug for text in (makam.name, *makam.spellings)} == {makam.slug}


@pytest.mark.parametrize(
    ("text", "slug"),
    [
        ("Bayatî", "beyati"),
        ("nihavend", "nihavent"),
        ("SÛZNÂK", "suzinak"),
        ("Kürdili Hicazkâr", "kurdilihicazkar"),
        ("acem-aşiran", "acemasiran"),
        ("Şedd-i Araban", "sedaraban"),
        ("Sultânî Yegâh", "sultaniyegah"),
        ("hümayun", "hicaz_humayun"),
    ],
)
def test_common_spellings_resolve(text, slug):
    assert find_makam(text).slug == slug


def test_a_near_miss_gets_a_suggestion():
    with pytest.raises(UsageError, match="Did you mean huseyni"):
        find_makam("huseyin")
