"""The routes, on a server that holds A at 440 Hz: nevâ in Bolahenk."""

import pytest

from tests.support.feed import client, holding_a_note, viewer
from tests.support.live import note, saved
from tests.support.waiting import wait_for

pytestmark = pytest.mark.realtime


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("controls")
    with holding_a_note(folder) as started:
        yield started
    assert "Traceback" not in started.output


@pytest.fixture
def http(server):
    with client(server) as opened:
        yield opened
        opened.post("/api/settings", json={"makam": None, "tonic_hz": None, "tuning": "aeu"})


def test_now_has_the_documented_fields(server, http):
    wait_for(lambda: server.now()["perde"] == "Nevâ")
    now = server.now()
    assert " ".join(now) == "time_s f0_hz perde makam tonic_hz confidence dropped_samples piece"
    assert now["f0_hz"] == pytest.approx(440, abs=0.5)
    assert (now["makam"], now["tonic_hz"]) == (None, None)
    assert now["confidence"] < 0.3

    http.post("/api/settings", json={"makam": "UŞŞAK", "tonic_hz": 440}).raise_for_status()
    wait_for(lambda: server.now()["perde"] == "Dügâh")
    assert (server.now()["makam"], server.now()["tonic_hz"]) == ("ussak", 440)


def test_health_reports_the_source_the_drops_and_the_lag(server):
    health = server.health()
    assert " ".join(health) == "ok source dropped_samples shed_updates lag_s viewers"
    assert health["ok"]
    assert health["source"] == {
        "kind": "file",
        "name": "note.wav",
        "state": "running",
        "problem": "",
    }


@pytest.mark.parametrize(
    ("path", "body", "said"),
    [
        ("settings", '{"makam": "hicas"}', "Did you mean hicaz"),
        ("settings", '{"method": "guess"}', "no method"),
        ("settings", '{"method": null}', "method"),
        ("settings", '{"ahenk": "none"}', "no ahenk"),
        ("settings", '{"tuning": "scales/mine.scl"}', "no tuning"),
        ("settings", '{"tuning": "12tet", "a4_hz": 44}', "A cannot be 44 Hz"),
        ("settings", '{"tonic_hz": NaN}', "pitch"),
        ("settings", '{"tonic_hz": -1}', "such as 220"),
        ("settings", '{"tonic_hz": "la"}', "220 Hz or A3"),
        ("settings", '{"model": "some/file.npz"}', "model"),
        ("settings", "{", "JSON"),
        ("seek", '{"position_s": Infinity}', "position_s"),
        ("microphone", '{"channel": 0}', "channel"),
    ],
)
def test_a_bad_request_gets_one_line_and_changes_nothing(server, http, path, body, said):
    answer = http.post(f"/api/{path}", content=body, headers={"Content-Type": "application/json"})
    assert answer.status_code == 400
    assert said in answer.json()["error"]
    time_s = server.now()["time_s"]
    wait_for(lambda: (now := server.now())["time_s"] > time_s and now["perde"] == "Nevâ")


def test_a_scala_file_in_a_windows_encoding_names_the_pitches(server, http):
    scale = "! mine.scl\nÜç eşit\n3\n400.0\n800.0\n2/1\n".encode("cp1254")
    http.put("/api/scala?name=mine.scl", content=scale).raise_for_status()
    with viewer(server) as page:
        state = page.until(lambda state: "Üç eşit" in state["settings"]["tuning_name"])
    assert sum(0 <= step["commas"] < 52.9 for step in state["grid"]["steps"]) == 3


@pytest.mark.parametrize("content", [b"", b"not sound at all"])
def test_a_file_that_is_not_audio_is_refused_by_its_own_name(server, http, content):
    answer = http.put("/api/file", params={"name": "şarkı.mp3"}, content=content)
    assert answer.status_code == 400
    assert answer.json()["error"].startswith("şarkı.mp3")
    assert server.health()["source"]["state"] == "running"


def test_an_uploads_name_is_only_a_label(server, http, tmp_path):
    sound = saved(tmp_path / "sound.flac", note(440, 120)).read_bytes()
    for name in (str(tmp_path / "note.wav"), "../../note.wav", "..\\no\x00te.wav"):
        http.put("/api/file", params={"name": name}, content=sound).raise_for_status()
        assert server.health()["source"]["name"] == "note.wav"
    assert [path.name for path in tmp_path.iterdir()] == ["sound.flac"]
