"""With the one switch, every command works in a copy that has no non-commercial data."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from seyir.recordings import PIECES
from seyir.streamer.takes import TakeStore
from tests.support.lessons import keep_take
from tests.support.server import Server
from tests.support.waiting import wait_for

ROOT = Path(__file__).parents[2]
TABLE = str(PIECES[0].truth_path)
SCRIPT = """
import json, sys
import seyir
from seyir.cli import build

table, *commands = json.loads(sys.argv[1])
for words in commands:
    assert not build().main([*words, "--theory-only"], standalone_mode=False), words
for call in (seyir.identify, seyir.notes, seyir.report):
    assert call(table, theory_only=True)
seyir.Listener(8000, method="yin", makam="hicaz", theory_only=True).push([0.0] * 8000)
try:
    seyir.report(table)
except (ValueError, OSError):
    print("The data is gone from", seyir.__file__)
"""


@pytest.fixture(scope="module")
def stripped(tmp_path_factory):
    """The environment that runs such a copy. It shares the compiled kernels that there are."""
    package = tmp_path_factory.mktemp("free") / "seyir"
    shutil.copytree(ROOT / "seyir", package)
    shutil.rmtree(package / "dsp/recognition/models")
    for table in package.glob("dsp/practice/*.csv"):
        table.unlink()
    return {"PYTHONPATH": str(package.parent), "PYTHONSAFEPATH": "1"}


def test_the_commands_and_the_functions(stripped, tmp_path):
    commands = [
        ["identify", TABLE],
        ["report", TABLE, "--html", "report.html"],
        ["export", TABLE],
        ["compare", TABLE, TABLE, "--html", "comparison.html"],
        ["track", TABLE, "--makam", "hicaz", "--plot", "--out", "."],
    ]
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT, json.dumps([TABLE, *commands])],
        cwd=tmp_path,
        env=os.environ | stripped,
        capture_output=True,
        encoding="utf-8",
    )
    assert f"The data is gone from {stripped['PYTHONPATH']}" in done.stdout, done.stderr
    assert len(list(tmp_path.glob("*.html"))) == 3


@pytest.mark.realtime
def test_the_page_and_its_review(stripped, tmp_path, page):
    store = TakeStore(tmp_path)
    take = store.correct(keep_take(store), makam=None, tonic_hz=None)
    server = Server("demo", "--mute", takes=tmp_path, env=stripped | {"SEYIR_THEORY_ONLY": "1"})
    try:
        page.goto(server.wait().url)
        wait_for(page.locator("#perde").inner_text, 60)
        review = f"{server.url}/api/practice/takes/{take.id}/report?language=en"
        assert page.request.get(review, timeout=120_000).json()["guess"]
    finally:
        server.stop()
    assert "Traceback" not in server.output
