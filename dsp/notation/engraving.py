"""A score engraved by Verovio, line by line, with the place of every note and bar.

Verovio holds the GIL while it works, so a server must call this in another process. Places are
shares of a line's width and height, from its top left corner.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import verovio

from seyir.dsp.errors import SeyirError
from seyir.dsp.notation.mei import write_mei
from seyir.dsp.scores.score import Score

_PAGE_UNITS = 18  # to a staff space in Verovio's options, and ten times as many in its drawing
_SPACE = 10 * _PAGE_UNITS
_MARGIN_SPACES = {"Left": 1.5, "Right": 0.5, "Top": 1.5, "Bottom": 1}
_HEAD_WIDTH = 1.25 * _SPACE
_SIGN_DISTANCE = 1.7 * _SPACE
_TEXT_SCALE = 0.84  # Verovio makes room for Times, which is narrower than most faces
_OPTIONS = {
    "adjustPageHeight": True,
    "font": "Bravura",
    "footer": "none",
    "header": "none",
    "lyricSize": 4.6,
    "lyricWordSpace": 1.8,
    "minLastJustification": 0.6,
    "smuflTextFont": "none",
    "spacingLinear": 0.3,
    "spacingNonLinear": 0.58,
    "spacingStaff": 6,
    "svgFormatRaw": True,
    "svgRemoveXlink": True,
    "svgViewBox": True,
    "systemMaxPerPage": 1,
    **{f"pageMargin{side}": round(n * _PAGE_UNITS) for side, n in _MARGIN_SPACES.items()},
}
_NUMBER = re.compile(r"-?[\d.]+")
_OURS = re.compile(r"(note|bar)-(\d+)(-\d+)?")


class NoteHead(NamedTuple):
    """The middle of a head or a rest. A sign about it fits at `sign_y`, away from its stem.

    A note that is tied has several heads, of which one is the `first`.
    """

    note: int
    first: bool
    x: float
    sign_y: float


class BarSpan(NamedTuple):
    """The stretch of a line that a bar takes. A crowded bar may go on in the next line."""

    number: int
    left: float
    right: float


class EngravedLine(NamedTuple):
    """One line of music. The `svg` is drawn in the colour and face of the text around it.

    The group of each head has the attribute `data-note`, and a section's name the class
    `section-name`.
    """

    svg: str
    bars: list[BarSpan]
    heads: list[NoteHead]


def engrave(score: Score, width_spaces: float) -> list[EngravedLine]:
    """The score in lines that are `width_spaces` staff spaces wide."""
    verovio.enableLog(verovio.LOG_OFF)
    toolkit = verovio.toolkit()
    toolkit.setOptions({**_OPTIONS, "pageWidth": round(width_spaces * _PAGE_UNITS)})
    if not toolkit.loadData(write_mei(score, width_spaces - 2)):
        raise SeyirError(f"The score {score.name} cannot be engraved. Add it in another format.")
    return [_line(toolkit.renderToSVG(page + 1)) for page in range(toolkit.getPageCount())]


def _line(svg: str) -> EngravedLine:
    root = ElementTree.fromstring(svg)
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    drawing = _first(root, "svg")
    width, height = _numbers(drawing, "viewBox")[2:]
    left, top = _numbers(_first(drawing, "g"), "transform")
    bars, heads = [], []
    for kind, number, first, group in _named_groups(drawing):
        if kind == "bar":
            start, _, end, _ = _numbers(_first(group, "g/path"), "d")
            bars.append(BarSpan(number, _share(left + start, width), _share(left + end, width)))
            continue
        x, y = _numbers(_first(group, ".//use"), "transform")[:2]
        stem = group.find("g[@class='stem']/path")
        below = stem is not None and _numbers(stem, "d")[3] < y
        sign_y = top + y + (_SIGN_DISTANCE if below else -_SIGN_DISTANCE)
        middle = left + x + _HEAD_WIDTH / 2
        heads.append(NoteHead(number, first, _share(middle, width), _share(sign_y, height)))
        group.set("data-note", str(number))
    return EngravedLine(_tidied(root, drawing), bars, heads)


def _named_groups(drawing: Element) -> Iterator[tuple[str, int, bool, Element]]:
    for group in drawing.iter("g"):
        if ours := _OURS.fullmatch(group.get("id", "")):
            yield ours[1], int(ours[2]), not ours[3], group


def _tidied(root: Element, drawing: Element) -> str:
    """Without Verovio's style sheet, its ids and its empty groups, which are a third of it."""
    for parent in reversed(list(drawing.iter())):
        parent.attrib.pop("id", None)
        if "font-size" in parent.attrib:
            parent.set("font-size", f"{_TEXT_SCALE * _numbers(parent, 'font-size')[0]:.0f}px")
        parent[:] = [
            child
            for child in parent
            if "placeholder" not in child.get("class", "") and (child.tag != "g" or len(child))
        ]
    root[:] = [_first(root, "defs"), drawing]
    for name in ("color", "font-family"):
        drawing.attrib.pop(name, None)
    drawing.set("fill", "currentColor")
    for shape in drawing.iter():
        if shape.tag in ("path", "polygon", "polyline", "rect", "ellipse"):
            shape.set("stroke", "currentColor")
    root.attrib = {"viewBox": root.attrib["viewBox"]}
    return ElementTree.tostring(root, encoding="unicode")


def _first(parent: Element, path: str) -> Element:
    found = parent.find(path)
    assert found is not None, f"Verovio drew no {path}"
    return found


def _numbers(element: Element, attribute: str) -> list[float]:
    return [float(number) for number in _NUMBER.findall(element.attrib[attribute])]


def _share(part: float, whole: float) -> float:
    return round(part / whole, 4)
