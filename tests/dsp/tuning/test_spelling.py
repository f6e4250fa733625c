import pytest

from seyir.dsp.errors import UsageError
from seyir.dsp.tuning.ahenks import find_ahenk
from seyir.dsp.tuning.spelling import parse_pitch


@pytest.mark.parametrize(
    ("text", "hz"),
    [
        *[("220,5", 220.5), ("220.5", 220.5), (" 220 Hz", 220), ("220,5\xa0hz", 220.5), (220, 220)],
        *[
            ("A3", 220),
            ("la 3", 220),
            ("C4", 261.63),
            ("Bb3", 233.08),
            ("f♯2", 92.5),
            ("b3", 246.94),
        ],
    ],
)
def test_a_pitch_is_read_as_people_type_it(text, hz):
    assert parse_pitch(text) == pytest.approx(hz, abs=0.01)


@pytest.mark.parametrize("text", ["", "nan", "A", "H3", "1,2,3", "220 kHz"])
def test_a_refused_pitch_gets_an_example(text):
    with pytest.raises(UsageError, match="220 Hz or A3"):
        parse_pitch(text)


@pytest.mark.parametrize(
    ("text", "slug"),
    [
        *[
            ("Kız Ney", "kiz"),
            ("KIZ NEYİ", "kiz"),
            ("süpürde", "sipurde"),
            ("yerinden", "bolahenk"),
        ],
        *[("1 ses", "sipurde"), ("4 ses", "kiz"), ("dört sesten", "kiz"), ("Bolahenk", "bolahenk")],
        *[("Bolâhenk ney", "bolahenk"), ("Mansur ahengi", "mansur"), ("Davut", "davud")],
        *[("Şah–Mansur mabeyni", "sah-mansur"), ("sipurde-bolahenk", "sipurde-bolahenk")],
    ],
)
def test_an_ahenk_is_read_as_players_say_it(text, slug):
    assert find_ahenk(text) == slug


@pytest.mark.parametrize("text", ["9 ses", "ney", ""])
def test_a_refused_ahenk_gets_good_ones(text):
    with pytest.raises(UsageError, match="mansur"):
        find_ahenk(text)
