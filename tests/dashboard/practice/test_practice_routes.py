import asyncio
import re
import shutil
from urllib.parse import quote

import httpx
import pytest

from seyir.dsp.errors import SeyirError
from seyir.streamer.jobs.analysis_process import AnalysisProcess
from tests.support.lessons import keep_take, wav
from tests.support.waiting import wait_for

pytestmark = pytest.mark.realtime


def client_of(server, **options):
    url = f"{server.url}/api/practice"
    return httpx.Client(base_url=url, trust_env=False, timeout=120, **options)


@pytest.fixture
def client(studio):
    with client_of(studio) as client:
        yield client


def test_no_key_reaches_a_file_outside_the_folder(client, store):
    outside = store.folder.with_name("outside")
    shutil.move(store.open(keep_take(store)).path, outside)
    (store.folder / "link").symlink_to(outside)
    for key in ("take:../outside", f"take:{outside}", "take:link", "upload:../x", "demo:9", "x"):
        assert client.get("sound", params={"key": key}).status_code == 400
    assert client.delete("takes/link").status_code == 400
    assert (outside / "audio.wav").exists()


def test_sound_can_be_sought_and_a_name_stays_a_name_in_headers(client, store):
    take = store.open(keep_take(store, '../"ş"; x=1%0d%0a.exe'))
    part = client.get("sound", params={"key": f"take:{take.id}"}, headers={"range": "bytes=80-99"})
    assert (part.status_code, part.content) == (206, take.audio_path.read_bytes()[80:100])
    saved = client.get(f"takes/{take.id}/save/audio?language=en")
    name = quote("ş x 1 0d 0a exe.wav")
    assert saved.headers["content-disposition"] == f"attachment; filename*=UTF-8''{name}"


def test_a_demo_is_served_as_wav_which_every_browser_plays(client):
    sound = client.get("sound", params={"key": "demo:0"}, headers={"range": "bytes=0-11"})
    assert (sound.headers["content-type"], sound.content[8:]) == ("audio/wav", b"WAVE")


def test_a_file_that_is_no_sound_leaves_no_take(client, store):
    refusal = client.put("takes", params={"name": "şiir.txt"}, content=b"no sound")
    assert refusal.json()["error"].startswith("şiir.txt: ")
    assert store.list() == []


def test_a_corrected_makam_changes_the_report(client, store):
    url = f"takes/{keep_take(store)}"
    assert client.get(f"{url}/report?language=en").json()["share"] > 0.95
    assert client.patch(url, json={"name": "", "makam": "HİCAZ", "tonic_hz": 220}).is_success
    refusal = client.patch(url, json={"name": "", "makam": None, "tonic_hz": "high"})
    assert "220 Hz or A3" in refusal.json()["error"]
    report = client.get(f"{url}/report?language=en").json()
    assert report["makam"] == "hicaz"
    assert "(Çargâh)" in [row[0] for row in report["table"]["rows"]]


def test_a_take_with_no_notes_gives_an_empty_report_and_empty_exports(client, store):
    url = f"takes/{keep_take(store, degrees=[0], note_s=0.001)}"
    report = client.get(f"{url}/report?language=tr").json()
    assert (report["share"], report["table"]["rows"], len(report["fixes"])) == (None, [], 1)
    for kind in ("html", "json", "contour", "notes", "midi"):
        assert client.get(f"{url}/save/{kind}?language=en").is_success
    assert client.get(f"{url}/comparison?language=en&reference=demo:0").status_code == 400


def test_a_view_only_link_gets_none_of_it(serve):
    server = serve("demo", "--mute", "--token", "a-token-for-this-test")
    control, view = (
        re.sub(".*=", "", link) for link in wait_for(lambda: server.links[1:] and server.links)
    )
    with client_of(server, params={"token": view}) as client:
        for route in ("takes", "sound", "takes/x/report", "takes/x/save/html"):
            assert client.get(route).status_code == 403
        for method, route in (("POST", "record"), ("POST", "drone"), ("PUT", "references")):
            assert client.request(method, route, json={"wanted": True}).status_code == 403
        assert client.get("takes", params={"token": control}).is_success


def test_a_folder_that_cannot_be_made_is_reported_only_on_recording(studio, client, store):
    shutil.rmtree(store.folder, ignore_errors=True)
    store.folder.write_text("in the way")
    try:
        assert client.put(
            f"{studio.url}/api/file?name=a.wav", content=wav([0], note_s=30)
        ).is_success
        wait_for(lambda: studio.now()["f0_hz"])
        assert client.get("takes").json()["takes"] == []
        error = client.post("record", json={"wanted": True}).json()["error"]
    finally:
        store.folder.unlink()
    assert re.fullmatch(r"Cannot record into .*takes: .* --takes\.", error)


def test_the_analyst_outlives_a_crash():
    async def ask():
        analyst = AnalysisProcess("os")
        first = await analyst.run("getpid")
        with pytest.raises(SeyirError, match="crashed"):
            await analyst.run("_exit", 1)
        return first, await analyst.run("getpid")

    first, second = asyncio.run(ask())
    assert first != second
