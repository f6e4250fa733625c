"""The manual's examples are run, and its links followed."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
import soundfile

from seyir.recordings import PIECES

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def pages_with(language):
    return [pytest.param(page, id=page.name) for page in PAGES if blocks(page, language)]


@pytest.fixture
def folder(tmp_path):
    samples, rate = soundfile.read(PIECES[0].audio_path)
    for name in ("taksim.flac", "teacher.flac", "concert.flac"):
        soundfile.write(tmp_path / name, samples, rate)
    return tmp_path


def run(folder, *words):
    done = subprocess.run(
        [sys.executable, *words], cwd=folder, capture_output=True, encoding="utf-8"
    )
    assert done.returncode == 0, (words, done.stderr)


@pytest.mark.parametrize("page", pages_with("python"))
def test_python_examples_run(page, folder):
    run(folder, "-c", "\n".join(blocks(page, "python")))


@pytest.mark.parametrize("page", pages_with("console"))
def test_commands_run(page, folder):
    commands = re.findall(r"^\$ (.*)", "".join(blocks(page, "console")), re.M)
    assert commands
    for command in commands:
        words = shlex.split(command.split(" > ")[0].split(" | ")[0], comments=True)
        assert words[0] == "seyir"
        run(folder, "-m", *words)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            slugs = [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles]
            assert anchor in slugs, (path, anchor)
