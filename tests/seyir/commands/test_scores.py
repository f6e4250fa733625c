"""`seyir scores`."""

import json
from pathlib import Path

import pytest

from tests.support.scores import archive_server, musicxml, symbtr, tar_of, xml_note

SONG = "ussak--sarki--sofyan--gunes_dogdu--haci_arif_bey"


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("SEYIR_SCORES_HOME", str(tmp_path / "home"))


def test_scores_are_added_listed_found_and_removed(seyir):
    assert "The library is empty" in seyir("scores")[2]
    Path(f"{SONG}.txt").write_text(symbtr(), encoding="utf-8")
    Path("own.xml").write_text(musicxml(xml_note("A"), title="&lt;b>\x9b2J"), encoding="utf-8")
    Path("bad.mu2").write_text("Hello")
    status, out, errors = seyir("scores", "add", "bad.mu2", f"{SONG}.txt", "own.xml", "none.txt")
    assert (status, out.split(".")[0]) == (1, "Added 2 scores")
    assert [line.split(": ")[1] for line in errors.splitlines()] == ["bad.mu2", "none.txt"]
    own, song = seyir("scores", "list")[1].splitlines()
    assert own.startswith("<b>")
    assert own.isprintable()
    assert song.split("  ") == ["Güneş Doğdu", "Hacı Ârif Bey", "Uşşak", "Şarkı", SONG]
    assert json.loads(seyir("scores", "search", "HACI", "ussak", "--json")[1])["name"] == SONG
    assert seyir("scores", "remove", SONG)[1].startswith("Removed 1.")
    assert "None of the 1 scores matches" in seyir("scores", "search", "ussak")[2]


def test_the_download_states_its_licence_and_shows_progress(seyir, monkeypatch):
    with archive_server(tar_of({f"SymbTr/txt/{SONG}.txt": symbtr()})) as url:
        monkeypatch.setenv("SEYIR_SYMBTR_URL", url)
        status, out, errors = seyir("scores", "add", "symbtr")
    assert (status, out.split(".")[0]) == (0, f"Added {SONG}")
    assert errors.index("CC BY-NC-SA 4.0") < errors.index("Downloading")
    assert seyir("scores", "remove", "symbtr")[1].startswith("Removed 1.")


def test_an_archive_can_be_listed_but_not_changed(seyir):
    Path("in.tgz").write_bytes(tar_of({f"{SONG}.txt": symbtr()}))
    assert SONG in seyir("scores", "list", "--scores", "in.tgz")[1]
    status, _, errors = seyir("scores", "remove", SONG, "--scores", "in.tgz")
    assert (status, "only a folder" in errors) == (1, True)
    assert seyir("scores", "add")[0] == seyir("scores", "lst")[0] == 2
