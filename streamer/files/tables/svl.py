"""A pitch layer of Sonic Visualiser or Tony, exported as `.svl`."""

import re
from xml.etree import ElementTree

import numpy as np

from seyir.dsp.errors import SeyirError
from seyir.dsp.frames import Frames

_OPENING = re.compile(r"\s*(<\?xml[^>]*>\s*)?(<!DOCTYPE sonic-visualiser>\s*)?(?=<sv>)")
_DAMAGED = "is cut short or damaged. Export the layer again."


def is_svl(text: str) -> bool:
    return bool(_OPENING.match(text))


def parse_svl(text: str) -> Frames:
    """The layer's points, which leave out the rests."""
    opening = _OPENING.match(text)
    assert opening
    try:
        root = ElementTree.fromstring(text[opening.end() :])  # so no entity can be declared
    except ElementTree.ParseError:
        raise SeyirError(_DAMAGED) from None
    models = [model for model in root.iter("model") if model.get("dimensions") == "2"]
    models = [model for model in models if model.get("type") == "sparse"]
    if len(models) != 1:
        raise SeyirError("is not one layer of time values. Export the pitch track's layer alone.")
    model = models[0]
    if (unit := model.get("units", "")).lower() not in ("hz", ""):
        raise SeyirError(f"its values are in {unit[:20]!r}. Export a pitch track in Hz.")
    sets = (data for data in root.iter("dataset") if data.get("id") == model.get("dataset"))
    try:
        rate = float(model.attrib["sampleRate"])
        points = [(p.attrib["frame"], p.attrib["value"]) for data in sets for p in data]
        samples, f0_hz = np.array(points, np.float64).reshape(-1, 2).T
    except (KeyError, ValueError):
        raise SeyirError(_DAMAGED) from None
    if not (0 < rate < np.inf and np.isfinite(samples).all()):
        raise SeyirError(_DAMAGED)
    return Frames(samples / rate, f0_hz, np.ones_like(f0_hz))
