"""Two rules of the source that no linter knows."""

import ast
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).parents[1]
CLASSES = [
    (path.relative_to(ROOT).as_posix(), node)
    for folder in ("dsp", "streamer", "dashboard", "recordings", "seyir")
    for path in sorted((ROOT / folder).rglob("*.py"))
    for node in ast.walk(ast.parse(path.read_bytes()))
    if isinstance(node, ast.ClassDef)
]


def test_a_classs_docstring_opens_by_saying_what_it_is():
    assert [
        f"{path}: {node.name}"
        for path, node in CLASSES
        if not (ast.get_docstring(node) or "").startswith(("A ", "An ", "The ", "One "))
    ] == []


def test_no_two_classes_share_a_name():
    counts = Counter(node.name for _, node in CLASSES)
    assert [f"{path}: {node.name}" for path, node in CLASSES if counts[node.name] > 1] == []
