"""The server words its errors in English, and the page looks each up in its language's table."""

import ast
import re
from functools import cache
from pathlib import Path

import pytest

from seyir.dsp.languages import LANGUAGES, read_language

ROOT = Path(__file__).parents[2]
# What these refuse is said only in a terminal.
UNSEEN = re.compile(
    r"dsp/(evaluation|pitch/auto/|recognition/(model|systems))"
    r"|streamer/(analysis/(training|identify|concert|hearing)|exports/|jobs/(batch|results)"
    r"|files/tables/labels|live/outputs)|dashboard/(ports|tokens)"
)
REFUSALS = re.compile(r"(Seyir|Usage|NoMelody)Error|HTTPException")


def template(node):
    if isinstance(node, ast.JoinedStr):
        parts = (part.value if isinstance(part, ast.Constant) else "{}" for part in node.values)
        return "".join(parts).removeprefix("{}: ")
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else ""


def fits(form, sentence):
    return re.fullmatch(".*".join(map(re.escape, form.split("{}"))), sentence, re.S)


def is_worded(sentence):
    return re.search(r"[a-z]{2} [a-z]{2}", sentence)


@cache
def refusals():
    found = set()
    for folder in ("dsp", "streamer", "dashboard"):
        for path in (ROOT / folder).rglob("*.py"):
            if not UNSEEN.match(path.relative_to(ROOT).as_posix()):
                for node in ast.walk(ast.parse(path.read_text("utf-8"))):
                    if isinstance(node, ast.Call) and REFUSALS.fullmatch(ast.unparse(node.func)):
                        found |= set(filter(is_worded, map(template, node.args)))
    return found


@pytest.mark.parametrize("language", LANGUAGES[1:])
def test_every_refusal_that_a_page_can_show_is_translated(language):
    keys = read_language(language)["errors"]
    assert len(refusals()) > 50
    assert [each for each in refusals() if not any(fits(each, key) for key in keys)] == []


@pytest.mark.parametrize("language", LANGUAGES[1:])
def test_a_translation_uses_only_the_values_of_its_error(language):
    for key, translation in read_language(language)["errors"].items():
        used = {int(number) for number in re.findall(r"\{(\d)\}", translation)}
        assert used == set(range(key.count("{}"))), key
