"""What each pitch candidate has in its favour, as the numbers that `cues` lists.

A frame is `WINDOW` samples at `RATE` and describes its centre. Spectra are divided by the
frame's own maximum, so that only the first few numbers of `scene` depend on the level.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seyir.dsp.frames import Floats, Samples
from seyir.dsp.pitch.auto import cues as cue
from seyir.dsp.pitch.auto.filters import forget_click, slide, start_filters
from seyir.dsp.pitch.auto.salience import STEPS, pick, vote
from seyir.dsp.pitch.auto.scene import COUNT, PEAK_DB, describe_scene, follow_levels, start_levels
from seyir.dsp.pitch.auto.spectra import hann, mean, root_spectrum
from seyir.dsp.pitch.compiled import buffer, in_place, inner
from seyir.dsp.pitch.fourier import Transform, plan
from seyir.dsp.pitch.lanes import LANES, counting, larger, load, smaller, spread, store, total
from seyir.dsp.pitch.spectrum import largest
from seyir.dsp.pitch.stages import Stage

RATE = 16000
HOP = 160
WINDOW = 1024
CANDIDATES = 8

_BINS = 768
_BIN_HZ = RATE / (2 * WINDOW)
_LONG, _SHORT = hann(WINDOW), hann(WINDOW // 2)
# The rows of the spectra. The short ones have half as many bins, and a frame either side.
_ROOT, _RECENT, _BACKGROUND, _PEAKS, _BEFORE, _NOW, _AFTER = range(7)


class Features(NamedTuple):
    """The network's input, a row for each frame. `peak_db` is the loudest recent level.

    `plain` is 1 for a candidate that is a tone beyond doubt.
    """

    pitch: Samples
    cues: Samples
    scene: Samples
    level_db: Samples
    peak_db: Samples
    plain: Samples


class FeatureExtractor:
    """A describer of up to `most` frames at a time, which remembers the background.

    `stage` describes the next frames in the first rows of `features`. They lie `HOP` apart in the
    sound, from `lead` on.
    """

    def __init__(self, fmin_hz: float, fmax_hz: float, most: int, *, lead: int = 0) -> None:
        self.features = Features(
            pitch=buffer(most, CANDIDATES),
            cues=buffer(most, CANDIDATES, cue.CUES),
            scene=buffer(most, cue.SCENE_CUES),
            level_db=buffer(most),
            peak_db=buffer(most),
            plain=buffer(most, CANDIDATES),
        )
        self.stage = Stage(
            _extract,
            lead,
            np.array([WINDOW]),
            (math.log2(fmin_hz), math.log2(fmax_hz)),
            start_filters(fmin_hz, RATE),
            buffer(2, WINDOW + 2 * LANES),
            (_LONG, plan(2 * WINDOW), _SHORT, plan(WINDOW)),
            buffer(_AFTER + 1, _BINS + LANES),
            buffer(4, STEPS),
            start_levels(),
            *self.features,
        )


@inner
def _at(spectrum: Samples, position: np.float32) -> np.float32:
    below = np.uint32(position)
    here, next_up = spectrum[below], spectrum[np.uint64(below + 1)]
    return np.float32(here + (next_up - here) * (position - np.float32(below)))


@inner
def _spectral_cues(
    position: np.float32, scale: np.float32, spectra: Samples, cues: Samples
) -> None:
    """The spectra at multiples of the candidate, which lies at bin `position`."""
    f = np.float32
    root, half, most = spectra[_ROOT], f(0.5), f(1.5)
    for m in range(len(cue.MULTIPLES)):
        place = position * cue.MULTIPLES[m]
        if place >= _BINS - 2:
            continue
        cues[cue.LONG + m] = height = scale * _at(root, place)
        cues[cue.BACKGROUND + m] = min(scale * _at(spectra[_BACKGROUND], place), most)
        cues[cue.SHORT + m] = scale * _at(spectra[_NOW], place * half)
        if m < cue.LOW_HARMONICS:
            cues[cue.RECENT + m] = min(scale * _at(spectra[_RECENT], place), most)
            cues[cue.SHORT_BEFORE + m] = scale * _at(spectra[_BEFORE], place * half)
            cues[cue.SHORT_AFTER + m] = scale * _at(spectra[_AFTER], place * half)
        if m < cue.PEAKED_HARMONICS:
            miss = (spectra[_PEAKS, np.uint32(place + half)] - place) / (f(0.4) + f(0.004) * place)
            cues[cue.ON_PEAK + m] = np.sqrt(height) / (f(1) + miss * miss)
    for harmonic in range(11, min(27, int(_BINS / position))):
        group = cue.UPPER_HARMONICS if harmonic < 17 else cue.TOP_HARMONICS
        cues[group] += f(0.3) * scale * _at(root, position * f(harmonic))
        cues[group + 1] += f(0.3) * scale * _at(root, position * (f(harmonic) - half))


@inner
def _correlate(band: Samples, centre: int, length: int, period: float) -> np.float32:
    """2 Σ x[n] x[n + T] / Σ (x[n]² + x[n + T]²), as in McLeod and Wyvill's normalized
    square difference, over `length` pairs about `centre` or as near it as the frame allows."""
    lag = int(period)
    part = np.float32(period - lag)
    length = min(length, WINDOW - lag - 1)
    start = max(min(centre - (length + lag) // 2, WINDOW - length - lag - 1), 0)
    products = energies = spread(0)
    for i in range(start, start + length, LANES):
        early, late = load(band, i), load(band, i + lag)
        late += part * (load(band, i + lag + 1) - late)
        if i + LANES > start + length:
            inside = smaller(larger(start + length - i - counting(0), 0), 1)
            early, late = early * inside, late * inside
        products += early * late
        energies += early * early + late * late
    return np.float32(total(products + products) / (total(energies) + np.float32(1e-20)))


@inner
def _periodic_cues(hz: float, band: Samples, cues: Samples) -> bool:
    """Write the correlations, and say whether the frame repeats all but exactly."""
    period = RATE / hz
    length, middle = max(HOP, int(period)), cue.INSTANTS // 2
    # Under 55 Hz a candidate is too rough to correlate as well.
    plain, least = True, 0.99 if hz > 54 else 0.95
    for s in range(cue.INSTANTS):
        centre = WINDOW // 2 + (s - middle) * HOP
        cues[cue.CORRELATIONS + s] = _correlate(band, centre, length, period)
        plain &= cues[cue.CORRELATIONS + s] > least
    cues[cue.EXACTNESS] = max(cues[cue.CORRELATIONS + middle], np.float32(0)) ** 8
    centre = int(np.int64(WINDOW // 2))  # not a literal, which would be compiled apart
    cues[cue.AT_HALF_PERIOD] = _correlate(band, centre, 2 * length, period / 2)
    cues[cue.AT_DOUBLE_PERIOD] = _correlate(band, centre, 2 * length, min(period * 2, 600.0))
    return plain


@inner
def _standing_cues(
    c: int, pitch: Samples, strength: Samples, scale: np.float32, cues: Samples
) -> None:
    """Where candidate `c` stands, in pitch and among the others."""
    cues[cue.RELATIVE_SALIENCE] = strength[c] / strength[0]
    cues[cue.SALIENCE] = min(strength[c] * scale / 3, 2.0)
    cues[cue.HEIGHT] = (pitch[c] - 8) / 2
    cues[cue.BASS] = max(7 - pitch[c], 0.0)
    cues[cue.TREBLE] = max(pitch[c] - 9.3, 0.0)
    cues[cue.FROM_STRONGEST] = min(max((pitch[c] - pitch[0]) / 2, -1.0), 1.0)
    cues[cue.RANK] = 1 / (1 + c)


@inner
def _remember(spectra: Samples, frames: float) -> None:
    """The background falls in 0.4 s and rises in 3 s, and starts as a plain mean."""
    rise = max(1 / 300, 1 / (frames + 5))
    fall = max(1 / 40, rise)
    recent, background = spectra[_RECENT], spectra[_BACKGROUND]
    for k in range(0, _BINS, LANES):
        here = load(spectra[_ROOT], k) + 1e-12
        store(recent, k, load(recent, k) + 0.1 * (here - load(recent, k)))
        change = here - load(background, k)
        store(background, k, load(background, k) + smaller(rise * change, fall * change))


@in_place
def _extract(
    sound: Samples,
    count: int,
    lead: int,
    fresh: NDArray[np.int64],
    span: tuple[float, float],
    filters: Floats,
    filtered: Samples,
    transforms: tuple[Samples, Transform, Samples, Transform],
    spectra: Samples,
    steps: Samples,
    levels: Floats,
    pitch: Samples,
    cues: Samples,
    scene: Samples,
    level_db: Samples,
    peak_db: Samples,
    plain: Samples,
) -> None:
    """`fresh` holds the number of the next frame's samples that no earlier frame held."""
    long_window, long_plan, short_window, short_plan = transforms
    clear, band = filtered[0, :WINDOW], filtered[1, :WINDOW]
    root, background = spectra[_ROOT, :_BINS], spectra[_BACKGROUND, :_BINS]
    before, now = spectra[_BEFORE, : _BINS // 2], spectra[_NOW, : _BINS // 2]
    after, votes, strength = spectra[_AFTER, : _BINS // 2], steps[0], steps[3, :CANDIDATES]
    for t in range(count):
        frame = sound[lead + t * HOP :][:WINDOW]
        slide(frame[WINDOW - fresh[0] :], filters, clear, band)
        fresh[0] = HOP
        click, offset = forget_click(frame, 2 * HOP, filters), mean(frame, long_window)
        for k in range(0, _BINS // 2, LANES):
            store(before, k, load(now, k))
            store(now, k, load(after, k))
        root_spectrum(clear[WINDOW // 4 + HOP :], short_window, short_plan, offset, after)
        level = level_db[t] = root_spectrum(clear, long_window, long_plan, offset, root)
        votes[:] = 0
        vote(now, 2 * _BIN_HZ, background, votes, spectra[_PEAKS])
        vote(root, _BIN_HZ, background, votes, spectra[_PEAKS])
        pick(votes, span[0], span[1], steps[1:], pitch[t], strength)
        beside = max(largest(before), largest(after))
        scale = np.float32(1 / max(float(largest(root)), 0.6 * float(beside), 1e-6))
        if not click:
            follow_levels(level, levels)
        describe_scene(band, now, scale, level, levels, scene[t])
        peak_db[t] = levels[PEAK_DB]
        for c in range(CANDIDATES):
            hz, row = np.exp2(pitch[t, c]), cues[t, c]
            row[:], plain[t, c] = 0, 0
            if pitch[t, c] > 0:
                _spectral_cues(np.float32(hz / _BIN_HZ), scale, spectra, row)
                _standing_cues(c, pitch[t], strength, scale, row)
                plain[t, c] = _periodic_cues(float(hz), band, row) and level > peak_db[t] - 6
        if not click:
            _remember(spectra, levels[COUNT])
