import re

import pytest
from dash import Dash
from playwright.sync_api import expect

from seyir.api.panels import load_panels
from seyir.dsp.errors import SeyirError
from tests.test_docs import ROOT, blocks


@pytest.mark.realtime
def test_the_manuals_panel_draws_the_engines_contour(serve, page, tmp_path):
    (tmp_path / "my_panel.py").write_text(blocks(ROOT / "docs/python.md", "python")[-1], "utf-8")
    page.goto(serve("demo", "--mute", "--panel", tmp_path / "my_panel.py").url)
    expect(page.locator("#my-title")).to_have_text(re.compile("Now on [A-ZÇŞ]"), timeout=30_000)
    expect(page.locator("#my-graph .js-line").first).to_be_attached(timeout=30_000)


@pytest.mark.parametrize(
    ("source", "why"),
    [
        ("x = 1", r"must define panel\(app, engine\)"),
        ("def panel(app, engine):\n    return 1 / 0", "line 2: ZeroDivisionError"),
        ("def panel(:", "SyntaxError.*line 1"),
    ],
)
def test_a_broken_panel_is_one_line(tmp_path, source, why):
    (tmp_path / "broken.py").write_text(source)
    (panel,) = load_panels([tmp_path / "broken.py"], None)
    with pytest.raises(SeyirError, match=f"broken.py.*{why}"):
        panel(Dash(server=False))
