"""`seyir report --score`."""

import json
from pathlib import Path

import pytest

from seyir.streamer.takes import TakeStore
from tests.support.lessons import keep_take
from tests.support.scores import mus2

# Three bars in Uşşak, as written and as the masters play them. The last is the first again.
BARS = ("A4:1/4:Gün_ C5:1/4:<b> D5:1/4 B4b1:1/4", "E5:1/4 G5:1/4 F5:1/4 D5:1/4")
PLAYED = ((0, 13, 22, 6.5), (31, 44, 35, 22))


@pytest.fixture
def takes(tmp_path, seyir):
    """A take with a sharp Çargâh and Muhayyer for Gerdâniye, and before it a clean one."""
    Path("song.mu2").write_text(mus2(" ".join([*BARS, BARS[0], "A4:1"]), "<i>Güneş"), "utf-8")
    store, degrees = TakeStore(tmp_path / "takes"), (*PLAYED[0], *PLAYED[1], *PLAYED[0], 0, 0, 0)
    ids = [keep_take(store, degrees=degrees, off=off) for off in ({}, {13: 2, 44: 9})]
    return [store.assign_piece(take, "song").path for take in ids]


def test_the_json_has_each_note_the_bars_to_practise_and_the_progress(seyir, takes):
    status, out, _ = seyir("report", takes[1], "--score", "song.mu2", "--json")
    record = json.loads(out)
    assert (status, record["format"], record["version"]) == (0, "seyir-piece-review", 1)
    assert record["tonic_hz"] == pytest.approx(220, rel=0.005)
    faults = [
        (n["bar"], n["perde"], n["verdict"]) for n in record["notes"] if n["verdict"] != "in tune"
    ]
    assert faults == [(1, "Çargâh", "sharp"), (2, "Gerdâniye", "wrong"), (3, "Çargâh", "sharp")]
    bars = sorted(sorted([bar["bar"], *bar["repeats"]]) for bar in record["practise_first"])
    assert bars == [[1, 3], [2]]
    shares = [take["in_tune_share"] for take in record["progress"]]
    assert shares == pytest.approx([1, 10 / 13], abs=0.001)


def test_the_page_has_the_notation_and_keeps_words_as_text(seyir, takes):
    flags = ("--html", "review.html", "--language", "tr")
    assert (
        "Gerdâniye yerine Muhayyer" in seyir("report", takes[1], "--score", "song.mu2", *flags)[1]
    )
    page = Path("review.html").read_text("utf-8")
    assert (page.count('class="line"'), page.count('class="sign '), page.count("<audio")) == (
        1,
        3,
        2,
    )
    assert "&lt;i&gt;Güneş" in page
    assert not any(tag in page for tag in ("<i>", "><b></", "<script"))


def test_another_melody_is_not_judged(seyir, takes):
    status, out, _ = seyir("report", takes[0], "--score", "hüzzam taksim", "--json")
    assert (status, json.loads(out)["in_tune_share"]) == (0, None)
