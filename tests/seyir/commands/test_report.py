import json
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
import soundfile

from seyir.recordings import PIECES
from seyir.streamer.takes import TakeStore
from tests.support.lessons import keep_take
from tests.support.melodies import USSAK, play, save_audio, save_table, scale

GIVEN = ("--makam", "UŞŞAK", "--tonic", 220)


@pytest.fixture
def report(seyir):
    def report(*words):
        status, output, errors = seyir("report", *words, "--json")
        assert (status, errors) == (0, "")
        return json.loads(output)

    return report


@pytest.fixture
def table(tmp_path):
    return save_table(tmp_path / "take.csv", play(scale({13: 1.0}), vibrato_commas=1))


def column(result, name):
    return [degree[name] for degree in result["degrees"]]


@pytest.mark.parametrize(
    ("seed", "depth", "glide_s"), [(0, 0, 0.05), (1, 0.9, 0.1), (2, 1.8, 0.15)]
)
def test_centres_from_audio_are_within_a_tenth_of_a_comma(report, tmp_path, seed, depth, glide_s):
    offsets = np.random.default_rng(seed).uniform(-0.6, 0.6, len(USSAK))
    score = scale(dict(zip(USSAK, offsets, strict=True)), note_s=0.7)
    path = save_audio(tmp_path / "take.wav", play(score, vibrato_commas=depth, glide_s=glide_s))
    assert column(report(path, *GIVEN), "played_commas") == pytest.approx(USSAK + offsets, abs=0.1)


@pytest.mark.parametrize("tonic_hz", [110, 220, 440])
def test_the_json_contract_holds_whatever_the_tonics_octave(report, table, tonic_hz):
    result = report(table, "--makam", "ussak", "--tonic", tonic_hz)
    assert (result["makam"], result["tonic_hz"], result["guessed"]) == ("ussak", 220, [])
    assert column(result, "perde")[:3] == ["Dügâh", "Segâh", "Çargâh"]
    assert column(result, "written_commas")[:3] == [0, 8, 13]
    assert column(result, "played_commas")[:3] == pytest.approx([0, 6.5, 14], abs=0.05)
    assert column(result, "verdict")[:3] == ["in tune", "in tune", "sharp"]


def test_every_field_of_version_1_is_still_written(report, table):
    promised = json.loads(Path(__file__).with_name("report-v1.json").read_text("utf-8"))
    result = report(table, *GIVEN)
    assert (result["format"], result["version"]) == (promised["format"], promised["version"])
    for part in (lambda r: r, lambda r: r["degrees"][2], lambda r: r["fixes"][0]):
        assert all(type(part(result)[key]) is type(old) for key, old in part(promised).items())


def test_the_theory_alone(report, table):
    result = report(table, *GIVEN, "--theory-only")
    assert (result["basis"], column(result, "verdict")[1]) == ("theory", "flat")


def test_an_ahenk_places_the_karar(report, table):
    result = report(table, "--makam", "ussak", "--ahenk", "mansur")
    assert result["tonic_hz"] == pytest.approx(220, abs=0.5)


def test_makam_and_karar_are_guessed(report):
    piece = next(piece for piece in PIECES if piece.makam == "hicaz")
    result = report(piece.truth_path)
    assert (result["makam"], result["guessed"]) == ("hicaz", ["makam", "tonic"])
    assert result["tonic_hz"] == pytest.approx(piece.tonic_hz, rel=0.002)
    assert set(column(result, "verdict")) == {"in tune"}


@pytest.mark.parametrize(
    ("tuning", "names", "verdicts"),
    [
        (["12tet"], ["A3", "C♯4", "E4"], ["in tune", "flat", "in tune"]),
        (["12tet", "--a4", 432], ["A3", "C♯4", "E4"], ["sharp", "in tune", "sharp"]),
        (["swara"], ["Sa", "Ga", "Pa"], ["in tune"] * 3),
        (["ölçü.scl"], ["1/1", "5/4", "3/2"], ["in tune"] * 3),
    ],
)
def test_other_tunings(report, tmp_path, tuning, names, verdicts):
    Path("ölçü.scl").write_text("Üçlü\n3\n5/4\n3/2\n2/1\n", encoding="utf-16")
    path = save_table(tmp_path / "take.csv", play([(0, 1), (16.8, 1), (31, 1)]))
    result = report(path, "--tonic", 220, "--tuning", *tuning)
    assert (column(result, "perde"), column(result, "verdict")) == (names, verdicts)


@pytest.mark.parametrize("samples", [0, 10, 16_000])
def test_silence_gives_an_empty_report(report, seyir, samples):
    soundfile.write("quiet.wav", np.zeros(samples), 16_000)
    result = report("quiet.wav", "--html", "quiet.html")
    assert (result["degrees"], result["tonic_hz"], result["makam"]) == ([], None, None)
    assert "No note was held" in seyir("report", "quiet.wav")[1]


def test_the_terminal_leads_with_the_fix_and_fits_its_width(seyir, table, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    _, output, _ = seyir("report", table.rename("[red]a.csv"), *GIVEN, "--language", "tr")
    assert output.startswith("[red]a.csv\n")
    assert output.index("1. Çargâh dik") < output.index("İcra")
    assert re.search(r"Çargâh +13 +\d+,\d…13,\d +14,0 +▲ dik", output)
    assert max(map(len, output.splitlines())) <= 80


def test_a_saved_take_shows_its_progress_in_one_file(report, tmp_path, page):
    store = TakeStore(tmp_path / "takes")
    keep_take(store, "first", off={13: 2, 22: -1.5})
    latest = store.open(keep_take(store, "<img src=x onerror=alert(1)>", off={13: 1.5}))
    result = report(latest.path, "--html", "report.html")
    before, after = (point["in_tune_share"] for point in result["progress"])
    assert (result["guessed"], before < after < 1) == ([], True)

    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.goto(Path("report.html").resolve().as_uri())
    assert page.inner_text("h1") == latest.name
    assert page.inner_text(".places li").startswith("Çargâh is sharp")
    assert page.locator(".bar").count() == 2
    assert page.locator(".melody").bounding_box()["width"] > 500
    assert page.locator("audio").evaluate("audio => audio.play().then(() => audio.duration)") > 2
    assert "CC BY-NC-SA" in page.inner_text("footer")
    assert [url for url in requests if not url.startswith("data:")] == [page.url]


@pytest.mark.parametrize(
    ("words", "status", "cause"),
    [
        (["missing.wav"], 1, "missing.wav"),
        (["take.csv", "--makam", "usak2"], 2, "ussak"),
        (["take.csv", "--tuning", "gone.scl"], 1, "gone.scl"),
        (["take.csv", "--tuning", "take.csv"], 1, "Scala"),
        (["take.csv", "--html", "take.csv"], 2, "would be lost"),
    ],
)
def test_a_mistake_gets_one_line(seyir, table, words, status, cause):
    result = seyir("report", *words)
    assert (result[0], result[1], result[2].count("\n")) == (status, "", 1)
    assert cause in result[2]


def test_the_library_settles_a_guess_that_the_melody_leaves_open(report, tmp_path):
    piece = next(piece for piece in PIECES if piece.makam == "hicaz")
    library = tmp_path / "scores"
    library.mkdir()
    shutil.copy(piece.score_path, library)
    alone = report(piece.truth_path, "--theory-only")
    helped = report(piece.truth_path, "--theory-only", "--scores", library)
    assert alone["confidence"] < 0.8 < helped["confidence"]
    assert (helped["makam"], helped["in_doubt"]) == ("hicaz", False)
