import socket

import pytest
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from seyir.dashboard.access import Access
from seyir.dashboard.uploads import MAX_UPLOAD_BYTES
from tests.support.feed import client, holding_a_note, viewer

pytestmark = pytest.mark.realtime

TOKEN = "a-token-of-my-own"
VIEW_TOKEN = Access("", TOKEN).view_token


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with holding_a_note(tmp_path_factory.mktemp("access"), "--token", TOKEN) as started:
        yield started


@pytest.fixture
def owner(server):
    with client(server, headers={"Authorization": f"Bearer {TOKEN}"}) as http:
        yield http


def test_the_links_are_for_control_and_for_watching(server):
    assert server.links == [f"{server.url}/?token={token}" for token in (TOKEN, VIEW_TOKEN)]


@pytest.mark.parametrize("host", ["other.test", "localhost.other.test", "a@localhost", "[::", ""])
def test_a_foreign_host_is_refused(owner, host):
    assert owner.get("/api/now", headers={"Host": host}).status_code == 403


@pytest.mark.parametrize("host", ["localhost:9000", "LOCALHOST", "[::1]:8050"])
def test_loopback_answers_to_its_own_names_on_any_forwarded_port(owner, host):
    assert owner.get("/api/now", headers={"Host": host}).status_code == 200


def test_beyond_loopback_only_the_machines_own_names_are_answered():
    access = Access("0.0.0.0", TOKEN)
    assert access.answers_to("192.0.2.7", reached_at="192.0.2.7")
    assert access.answers_to(socket.gethostname().lower(), reached_at="192.0.2.7")
    assert not access.answers_to("192.0.2.8", reached_at="192.0.2.7")
    assert not access.answers_to("other.test", reached_at="192.0.2.7")


@pytest.mark.parametrize("origin", ["http://other.test", "http://127.0.0.1:1", "null"])
def test_a_foreign_origin_is_refused(server, owner, origin):
    assert owner.post("/api/reset", headers={"Origin": origin}).status_code == 403
    assert owner.get("/api/now", headers={"Origin": origin}).status_code == 403
    with pytest.raises(InvalidStatus, match="403"), viewer(server, token=TOKEN, origin=origin):
        pass


def test_the_websocket_refuses_a_foreign_host_even_with_a_matching_origin(server):
    host = f"other.test:{server.port}"
    with (
        socket.create_connection(("127.0.0.1", server.port)) as to_server,
        pytest.raises(InvalidStatus, match="403"),
    ):
        connect(f"ws://{host}/api/feed?token={TOKEN}", sock=to_server, origin=f"http://{host}")


@pytest.mark.parametrize("token", ["", "wrong", TOKEN[:-1], "%C5%9F"])
def test_nothing_is_served_without_the_token(server, token):
    with client(server) as http:
        for path in ("/", "/stage", "/api/now", "/api/health", "/assets/base.css"):
            assert http.get(f"{path}?token={token}").status_code == 401
    with pytest.raises(InvalidStatus, match="403"), viewer(server, token=token):
        pass


def test_a_view_only_link_watches_and_does_nothing_else(server, owner):
    take = "/api/practice/takes/any"
    with client(server) as http:
        assert http.get(server.links[1]).status_code == 200  # the cookie carries it from here
        for path in ("/stage", "/api/now", "/api/health", "/_dash-layout"):
            assert http.get(path).status_code == 200
        for path in ("/api/devices", "/api/practice/takes", "/api/practice/sound", "/api/now/"):
            assert http.get(path).status_code == 403
        for path in (
            "/api/settings",
            "/api/pause",
            "/api/practice/record",
            "/_dash-update-component",
        ):
            assert http.post(path, json={"paused": True}).status_code == 403
        assert http.put("/api/file", content=b"sound").status_code == 403
        assert http.delete(take).status_code == 403
    with viewer(server, token=VIEW_TOKEN) as watching:
        assert watching.receive()["role"] == "view"
        watching.answer(paused=True)
    assert owner.get("/api/health").json()["source"]["state"] == "running"
    assert not server.takes.exists()


def test_a_view_only_page_shows_the_perde_and_no_controls(server, page):
    page.goto(server.links[1] + "#practice")
    page.locator("#perde", has_text="Nevâ").wait_for()
    assert page.locator("#view-only").is_visible()
    assert page.locator("button:visible").all_inner_texts() == ["Türkçe"]
    assert "token" not in page.url


@pytest.mark.parametrize("path", ["../access.py", "%2e%2e/access.py", "..%2faccess.py"])
def test_assets_end_at_their_folder(server, owner, path):
    target = {"target": f"/assets/{path}".encode()}
    assert owner.get("/", extensions=target).status_code == 404


@pytest.mark.parametrize(
    ("request_line", "length", "limit"),
    [
        ("PUT /api/file", MAX_UPLOAD_BYTES + 1, b"500 MB"),
        ("PUT /api/scala", 300_000, b"256 kB"),
        ("PUT /_dash-layout", 2_000_000, b"1 MB"),
        ("POST /api/settings", 2_000_000, b"1 MB"),
    ],
)
def test_an_oversized_body_is_refused_before_it_is_sent(server, request_line, length, limit):
    head = f"{request_line}?token={TOKEN} HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n"
    with socket.create_connection(("127.0.0.1", server.port), timeout=10) as to_server:
        to_server.sendall(f"{head}Content-Length: {length}\r\n\r\n".encode())
        answer = to_server.makefile("rb").read()
    assert answer.startswith(b"HTTP/1.1 413")
    assert limit in answer


@pytest.mark.parametrize(("method", "path"), [("PUT", "/api/scala"), ("POST", "/api/settings")])
def test_a_body_of_unstated_length_meets_the_same_limit(owner, method, path):
    chunks = (b" " * 100_000 for _ in range(11))
    assert owner.request(method, path, content=chunks).status_code == 413
