"""The page's colours, for the figures that Python draws. `assets/base.css` defines them."""

import re
from pathlib import Path

_STYLES = (Path(__file__).with_name("assets") / "base.css").read_text("utf-8")

COLOURS: dict[str, str] = dict(re.findall(r"--(\w+): (#[0-9a-f]{6});", _STYLES))
