import pytest

from seyir.dsp.recognition.families import same_family, same_names


@pytest.mark.parametrize(
    ("one", "other", "names", "family"),
    [
        ("ussak", "beyati", True, True),
        ("huseyni", "muhayyer", True, True),
        ("hicaz", "hicaz_humayun", True, True),
        ("ussak", "saba", True, False),
        ("segah", "huzzam", True, False),
        ("nihavent", "sultaniyegah", False, False),
        ("Yaman", "Yaman", True, True),
        ("Yaman", "rast", False, False),
    ],
)
def test_kinship(one, other, names, family):
    assert (same_names(one, other), same_family(other, one)) == (names, family)
