import json
from pathlib import Path

import pytest

from tests.support.melodies import play, save_audio, save_table

PHRASE = [(0, 0.5), (13, 0.5), (6.5, 0.5), (22, 0.5)]
TUNE = [*PHRASE, (31, 1), (44, 1), (35, 1), *PHRASE]
TAKE = [(c + 2 * (c == 44), 1.2 * s) for c, s in TUNE]


@pytest.fixture(autouse=True)
def tables(tmp_path):
    save_table(tmp_path / "take.csv", play(TAKE))
    save_table(tmp_path / "teacher.csv", play(TUNE, karar_hz=440))
    save_table(tmp_path / "quiet.csv", play([(None, 1)]))


def test_json_gives_the_alignment_and_the_differences(seyir):
    result = json.loads(seyir("compare", "take.csv", "teacher.csv", "--json")[1])
    assert result["transposition_commas"] == pytest.approx(-53, abs=0.05)
    assert result["path"][-1] == pytest.approx([8.4, 7], abs=0.05)
    (place,) = result["differences"]
    assert (place["take_start_s"], place["commas"]) == pytest.approx((3.6, 2), abs=0.05)


def test_the_page_plays_both_at_the_place_that_differs(seyir):
    take = save_audio(Path("take.wav"), play(TAKE))
    teacher = save_audio(Path("teacher.flac"), play(TUNE, karar_hz=300))
    options = ("--makam", "ussak", "--tonic", 220, "--html", "both.html")
    status, output, _ = seyir("compare", take, teacher, *options)
    page = Path("both.html").read_text("utf-8")
    assert (status, page.count("<audio"), page.count('class="reference" d="M')) == (0, 2, 2)
    for text in (output, page):
        assert "At 0:03 your Gerdâniye is 2.0 commas" in text


@pytest.mark.parametrize(("more", "starts_s"), [([], [6]), (["teacher.csv"], [0, 5])])
def test_a_phrase_is_searched_for(seyir, more, starts_s):
    words = ("compare", "take.csv", *more, "--phrase", "0-0:02,4")
    matches = json.loads(seyir(*words, "--json")[1])["matches"]
    assert sorted(match["start_s"] for match in matches) == pytest.approx(starts_s, abs=0.3)
    assert seyir(*words)[1].count("commas apart") == len(starts_s)


def test_silence_gives_an_empty_result(seyir):
    status, output, errors = seyir("compare", "quiet.csv", "teacher.csv", "--json")
    assert (status, json.loads(output)["differences"]) == (0, [])
    assert "no melody in the take" in errors


@pytest.mark.parametrize("more", [[], ["--phrase", "5-2"], ["--phrase", "soon"]])
def test_wrong_usage(seyir, more):
    status, _, errors = seyir("compare", "take.csv", *more)
    assert (status, "--phrase" in errors) == (2, True)
