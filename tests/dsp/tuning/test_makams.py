"""The theory table."""

from itertools import pairwise

import pytest

from seyir.dsp.errors import UsageError
from seyir.dsp.tuning.makams import MAKAMS, find_makam
from seyir.dsp.tuning.perdes import PERDE_CLASSES, perde_name
from seyir.dsp.tuning.tunings import AEU, TUNINGS


def test_the_table_rests_on_all_of_symbtr():
    assert len(MAKAMS) == 154  # of its 155 names, Hicazkârkürdî is Kürdîlihicazkâr
    assert sum(makam.score_count for makam in MAKAMS.values()) == 2200
    assert sum(makam.common for makam in MAKAMS.values()) == 20


@pytest.mark.parametrize("makam", MAKAMS.values(), ids=MAKAMS)
def test_a_row_is_consistent(makam):
    assert list(makam.degrees_commas) == sorted(set(makam.degrees_commas))
    assert all((makam.karar_commas + d) % 53 in PERDE_CLASSES for d in makam.degrees_commas)
    assert (makam.guclu_commas or 0) % 53 in makam.degrees_commas
    assert makam.seyir in ("ascending", "descending", "both", "")
    if makam.score_count >= 10:
        assert makam.guclu_commas
        assert makam.about("en") != makam.about("tr")
    for scale in (makam.ascending_commas, makam.descending_commas[::-1]):
        assert len(scale) == 8
        assert all(degree % 53 in dict(makam.shares) for degree in scale)
        assert all(4 <= high - low <= 14 for low, high in pairwise(scale))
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
        ("Hicaz makamı", "hicaz"),
        ("HİCAZ MAKAMI", "hicaz"),
        ("makam-ı Uşşak", "ussak"),
        ("Zirgüleli Hicaz", "hicaz_zirgule"),
        ("Çargah", "cargah"),
        ("beyatiaraban", "beyati_araban"),
        ("hicazkarkurdi", "kurdilihicazkar"),
        ("hümayun", "hicaz_humayun"),
    ],
)
def test_common_spellings_resolve(text, slug):
    assert find_makam(text).slug == slug


def test_a_near_miss_gets_a_suggestion():
    with pytest.raises(UsageError, match="Did you mean huseyni"):
        find_makam("huseyin")


@pytest.mark.parametrize("text", ["xyzzy", "makamı", ""])
def test_a_refusal_gives_an_example(text):
    with pytest.raises(UsageError, match=r"such as hicaz or Uşşak\.$"):
        find_makam(text)


def test_a_row_from_few_scores_says_so_and_invents_nothing():
    rare = MAKAMS["pencgah"]
    assert (rare.guclu_commas, rare.seyir) == (None, "")
    assert "only 3 scores" in rare.about("en")
    assert "tek bir eser" in MAKAMS["selmek"].caveat("tr")
    assert MAKAMS["hicaz"].caveat("en") == ""


@pytest.mark.parametrize(
    ("makam", "up", "down"),
    [
        ("rast", "Rast Dügâh Segâh Çargâh Nevâ Hüseynî Eviç Gerdâniye", ("Eviç", "Acem")),
        ("saba", "Dügâh Segâh Çargâh Hicaz Hüseynî Acem Gerdâniye Şehnaz", ("", "")),
        ("kurdi", "Dügâh Kürdî Çargâh Nevâ Hüseynî Acem Gerdâniye Muhayyer", ("", "")),
    ],
)
def test_a_makam_has_its_own_scale_in_each_direction(makam, up, down):
    grid, karar = AEU.grid(makam=makam), MAKAMS[makam].karar_commas
    assert [perde_name(karar + c) for c in grid.ascending_commas] == up.split()
    assert [perde_name(karar + c) for c in grid.descending_commas] == up.replace(*down).split()[
        ::-1
    ]
    assert all(grid.nearest(commas).in_scale for commas in grid.ascending_commas)


def test_another_tuning_is_practised_through_its_octave():
    grid = TUNINGS["12tet"].grid(makam="rast")
    assert len(grid.ascending_commas) == 13
    assert grid.descending_commas == grid.ascending_commas[::-1]


@pytest.mark.parametrize(
    ("makam", "commas", "name"),
    [
        ("ussak", 0, "karar"),
        ("ussak", 8, "büyük mücennep"),
        ("ussak", 13, "küçük üçlü"),
        ("ussak", -9, "tanini"),
        ("ussak", 53, "sekizli"),
        ("ussak", 66, "küçük üçlü"),
        ("hicaz", 17, "büyük üçlü"),
        ("saba", 18, "eksik dörtlü"),
        ("saba", 49, "eksik sekizli"),
        ("nikriz", 26, "artık dörtlü"),
        ("karcigar", 27, "eksik beşli"),
        ("evcara", 49, "büyük yedili"),
        ("segah", -4, "bakiye"),
        ("rast", -13, "küçük üçlü"),
    ],
)
def test_an_interval_is_named_by_its_degrees_too(makam, commas, name):
    assert AEU.grid(makam=makam).nearest(commas).interval == name
