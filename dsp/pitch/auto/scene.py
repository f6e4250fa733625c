"""The cues of a frame as a whole: its level among the recent ones, and its outline."""

import numpy as np

from seyir.dsp.frames import Floats, Samples
from seyir.dsp.pitch.auto import cues as cue
from seyir.dsp.pitch.auto.spectra import SILENCE_DB
from seyir.dsp.pitch.compiled import inner
from seyir.dsp.pitch.lanes import LANES, load, spread, total

COUNT, _SMOOTH_DB, PEAK_DB, _FLOOR_DB = range(4)
_FIRST_SLICE, _SLICE = 32, 80


def start_levels() -> Floats:
    return np.array([0.0, SILENCE_DB, SILENCE_DB, 0.0])


@inner
def follow_levels(level_db: float, levels: Floats) -> None:
    """The peak sinks by 1 dB a second and the floor rises by 3."""
    levels[COUNT] += 1
    smooth = levels[_SMOOTH_DB] = max(levels[_SMOOTH_DB], level_db - 30) * 0.8 + 0.2 * level_db
    levels[PEAK_DB] = max(levels[PEAK_DB] - 0.01, smooth)
    floor = min(levels[_FLOOR_DB] + 0.03, smooth) if levels[COUNT] > 15 else level_db
    levels[_FLOOR_DB] = max(floor, levels[PEAK_DB] - 70)


@inner
def describe_scene(
    band: Samples,
    short: Samples,
    scale: np.float32,
    level_db: float,
    levels: Floats,
    scene: Samples,
) -> None:
    peak_db, floor_db = levels[PEAK_DB], levels[_FLOOR_DB]
    under_peak = min(level_db - peak_db, 24.0)
    scene[cue.UNDER_PEAK] = max(under_peak, -60.0) / 20
    scene[cue.NEAR_PEAK] = max(under_peak, -20.0) / 10
    scene[cue.OVER_FLOOR] = min(max(level_db - floor_db, -10.0), 40.0) / 20
    scene[cue.SWELL] = min(max(level_db - levels[_SMOOTH_DB], -20.0), 20.0) / 10
    scene[cue.DYNAMIC_RANGE] = min(peak_db - floor_db, 60.0) / 30
    scene[cue.FAINTNESS] = min(max(peak_db + 30, -40.0), 0.0) / 20
    scene[cue.AGE] = min(levels[COUNT] / 200, 1.0)
    scene[cue.OPENING] = min(levels[COUNT] / 10, 1.0)
    for b in range(len(cue.BAND_EDGES) - 1):
        part, height = short[cue.BAND_EDGES[b] : cue.BAND_EDGES[b + 1]], np.float32(0)
        for k in range(len(part)):
            height += part[k]
        scene[cue.OUTLINE + b] = 2 * scale * height / len(part)
    envelope, top = scene[cue.ENVELOPE :], np.float32(1e-7)
    for s in range(cue.SLICES):
        sums = spread(0)
        for i in range(_FIRST_SLICE + _SLICE * s, _FIRST_SLICE + _SLICE * (s + 1), LANES):
            sums += load(band, i) * load(band, i)
        envelope[s] = np.sqrt(np.sqrt(total(sums)))
        top = max(top, envelope[s])
    for s in range(cue.SLICES):
        envelope[s] = 2 * envelope[s] / top - 1
