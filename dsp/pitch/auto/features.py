"""What each pitch candidate has in its favour, as the numbers that the network reads.

A frame is `WINDOW` samples at `RATE` and describes its centre. Spectra are divided by the
frame's own maximum, so that only the first few numbers of `scene` depend on the level.
"""

import math
from typing import NamedTuple

import numpy as np

from seyir.dsp.frames import Floats, Samples
from seyir.dsp.jit import kernel
from seyir.dsp.pitch.auto.salience import STEPS, largest, pick, vote
from seyir.dsp.pitch.auto.spectra import SILENCE_DB, hann, root_spectra

RATE = 16000
HOP = 160
WINDOW = 1024
CANDIDATES = 8
CUES = 96
SCENE_CUES = 28

_BINS = 768
_BIN_HZ = RATE / (2 * WINDOW)
_LONG, _SHORT = hann(WINDOW), hann(WINDOW // 2)
# The harmonics, then the places where a pitch an octave or a twelfth lower would have its own.
_MULTIPLES = np.array([*range(1, 11), 1 / 2, 3 / 2, 5 / 2, 7 / 2, 9 / 2, 2 / 3, 4 / 3], np.float32)
_BAND_EDGES = np.array([2, 7, 14, 28, 50, 90, 160, 250, 384])
# Where the five correlations, 10 ms apart, stand among a candidate's cues.
_CORRELATIONS = 81
_COUNT, _SMOOTH_DB, _PEAK_DB, _FLOOR_DB = range(4)


class Features(NamedTuple):
    """A row for each frame. `peak_db` is the level of the loudest recent sound.

    `plain` is 1 for a candidate that is a tone beyond doubt.
    """

    pitch: Samples
    cues: Samples
    scene: Samples
    peak_db: Samples
    plain: Samples


class FeatureExtractor:
    """Turns frames into evidence, and remembers the background against which they are heard."""

    def __init__(self, fmin_hz: float, fmax_hz: float) -> None:
        self._range = math.log2(fmin_hz), math.log2(fmax_hz)
        self._memories = np.zeros((2, _BINS), np.float32)
        self._shorts = np.zeros((2, _BINS // 2), np.float32)
        self._levels = np.array([0.0, SILENCE_DB, SILENCE_DB, 0.0])

    def hear(self, signal: Samples, band: Samples, count: int) -> Features:
        """Describe `count` frames, `HOP` apart. `band` is `signal` after `band_pass`."""
        evidence = Features(
            np.zeros((count, CANDIDATES), np.float32),
            np.zeros((count, CANDIDATES, CUES), np.float32),
            np.zeros((count, SCENE_CUES), np.float32),
            np.zeros(count, np.float32),
            np.zeros((count, CANDIDATES), np.float32),
        )
        roots, db = np.empty((count, _BINS), np.float32), np.empty(count)
        # The short spectra run one frame ahead, so that each frame has one on either side.
        shorts = np.empty((count + 2, _BINS // 2), np.float32)
        shorts[:2] = self._shorts
        root_spectra(signal[WINDOW // 4 + HOP :], HOP, _SHORT, shorts[2:], db)
        root_spectra(signal, HOP, _LONG, roots, db)
        self._shorts = shorts[count:]
        _hear(signal, band, roots, shorts, db, self._range, self._memories, self._levels, *evidence)
        return evidence


@kernel
def band_pass(signal: Samples, state: Floats) -> Samples:
    """Two poles at 1.5 kHz and a zero at DC: the band where periodicity outlasts noise."""
    band = np.empty(len(signal), np.float32)
    slow, first, second = state[0], state[1], state[2]
    for i in range(len(signal)):
        # The tiny constant keeps silence from decaying into denormal numbers, which are slow.
        slow += 0.03 * (signal[i] + 1e-20 - slow)
        first += 0.45 * (signal[i] + 1e-20 - slow - first)
        second += 0.45 * (first - second)
        band[i] = second
    state[0], state[1], state[2] = slow, first, second
    return band


@kernel
def _at(spectrum: Samples, position: float) -> np.float32:
    below = int(position)
    if below >= len(spectrum) - 1:
        return np.float32(0)
    rise = spectrum[below + 1] - spectrum[below]
    return np.float32(spectrum[below] + rise * np.float32(position - below))


@kernel
def _spectral_cues(
    position: float,
    scale: np.float32,
    root: Samples,
    memories: Samples,
    shorts: Samples,
    peaks: Samples,
    cues: Samples,
) -> None:
    """The spectra at multiples of the candidate, which lies at bin `position`."""
    recent, background = memories[0], memories[1]
    before, now, after = shorts[0], shorts[1], shorts[2]
    for m in range(17):
        place = position * _MULTIPLES[m]
        cues[m] = scale * _at(root, place)
        cues[17 + m] = min(float(scale * _at(background, place)), 1.5)
        cues[34 + m] = scale * _at(now, place / 2)
    for m in range(6):
        place = position * (m + 1)
        cues[51 + m] = min(float(scale * _at(recent, place)), 1.5)
        cues[57 + m] = scale * _at(before, place / 2)
        cues[63 + m] = scale * _at(after, place / 2)
    for m in range(8):
        place = position * (m + 1)
        if place < _BINS - 1:
            miss = (peaks[int(place + 0.5)] - place) / (0.4 + 0.004 * place)
            cues[69 + m] = np.sqrt(cues[m]) / (1 + miss * miss)
    for harmonic in range(11, min(27, int(_BINS / position))):
        group = 77 if harmonic < 17 else 79
        cues[group] += 0.3 * scale * _at(root, position * harmonic)
        cues[group + 1] += 0.3 * scale * _at(root, position * (harmonic - 0.5))


@kernel
def _correlate(band: Samples, centre: int, length: int, period: float) -> float:
    """2 Σ x[n] x[n + T] / Σ (x[n]² + x[n + T]²), as in McLeod and Wyvill's normalized
    square difference, over `length` pairs about `centre` or as near it as the frame allows."""
    lag = int(period)
    part = np.float32(period - lag)
    length = min(length, WINDOW - lag - 1)
    start = max(min(centre - (length + lag) // 2, WINDOW - length - lag - 1), 0)
    early, late = band[start:], band[start + lag :]
    product = energy = np.float32(0)
    for i in range(length):
        shifted = late[i] + part * (late[i + 1] - late[i])
        product += early[i] * shifted
        energy += early[i] * early[i] + shifted * shifted
    return float(2 * product / (energy + 1e-20))


@kernel
def _is_plain(hz: float, level_db: float, cues: Samples) -> bool:
    """Whether the frame repeats all but exactly, and is not the faint hum of the mains."""
    # Under 55 Hz a candidate is too rough to correlate as well.
    plain, least = True, 0.99 if hz > 54 else 0.95
    for s in range(5):
        plain &= cues[_CORRELATIONS + s] > least
    for mains_hz in 50, 60, 100, 120:
        plain &= level_db > -45 or abs(hz / mains_hz - 1) > 0.03
    return plain


@kernel
def _is_click(frame: Samples) -> bool:
    """Whether one sample holds so much of the frame's energy that it is best forgotten."""
    total, large = np.float32(0), 0
    for i in range(WINDOW):
        total += frame[i] * frame[i]
    for i in range(WINDOW):
        large += frame[i] * frame[i] > np.float32(0.12) * total
    return large > 0


@kernel
def _follow_levels(level_db: float, levels: Floats) -> None:
    """The peak sinks by 1 dB a second and the floor rises by 3."""
    levels[_COUNT] += 1
    smooth = levels[_SMOOTH_DB] = max(levels[_SMOOTH_DB], level_db - 30) * 0.8 + 0.2 * level_db
    levels[_PEAK_DB] = max(levels[_PEAK_DB] - 0.01, smooth)
    floor = min(levels[_FLOOR_DB] + 0.03, smooth) if levels[_COUNT] > 15 else level_db
    levels[_FLOOR_DB] = max(floor, levels[_PEAK_DB] - 70)


@kernel
def _describe_scene(
    band: Samples,
    short: Samples,
    scale: np.float32,
    level_db: float,
    levels: Floats,
    scene: Samples,
) -> None:
    """Write the levels, the spectrum's outline and the frame's envelope."""
    count, smooth = levels[_COUNT], levels[_SMOOTH_DB]
    under_peak = min(level_db - levels[_PEAK_DB], 24)
    scene[0] = max(under_peak, -60) / 20
    scene[1] = max(under_peak, -20) / 10
    scene[2] = min(max(level_db - levels[_FLOOR_DB], -10), 40) / 20
    scene[3] = min(max(level_db - smooth, -20), 20) / 10
    scene[4] = min(levels[_PEAK_DB] - levels[_FLOOR_DB], 60) / 30
    scene[5] = min(max(levels[_PEAK_DB] + 30, -40), 0) / 20
    scene[6] = min(count / 200, 1)
    scene[7] = min(count / 10, 1)
    for b in range(8):
        part = short[_BAND_EDGES[b] : _BAND_EDGES[b + 1]]
        total = np.float32(0)
        for k in range(len(part)):
            total += part[k]
        scene[8 + b] = 2 * scale * total / len(part)
    top = np.float32(1e-9)
    for s in range(12):
        part = band[32 + 80 * s :]
        total = np.float32(0)
        for i in range(80):
            total += part[i] * part[i]
        scene[16 + s] = np.sqrt(np.sqrt(total))
        top = max(top, scene[16 + s])
    for s in range(12):
        scene[16 + s] = 2 * scene[16 + s] / top - 1


@kernel
def _hear(
    signal: Samples,
    band: Samples,
    roots: Samples,
    shorts: Samples,
    db: Floats,
    span: tuple[float, float],
    memories: Samples,
    levels: Floats,
    pitch: Samples,
    cues: Samples,
    scene: Samples,
    peak_db: Samples,
    plain: Samples,
) -> None:
    recent, background = memories[0], memories[1]
    votes, peaks = np.empty(STEPS, np.float32), np.empty(_BINS, np.float32)
    strength = np.empty(CANDIDATES, np.float32)
    for t in range(len(pitch)):
        frame, frame_band = signal[t * HOP :], band[t * HOP :]
        root, now, level_db = roots[t], shorts[t + 1], db[t]
        for step in range(STEPS):
            votes[step] = 0
        vote(now, 2 * _BIN_HZ, background, votes, peaks)
        vote(root, _BIN_HZ, background, votes, peaks)
        pick(votes, span[0], span[1], pitch[t], strength)
        beside = max(largest(shorts[t]), largest(shorts[t + 2]))
        scale = np.float32(1 / max(largest(root), 0.6 * beside, 1e-6))
        click = _is_click(frame)
        if not click:
            _follow_levels(level_db, levels)
        _describe_scene(frame_band, now, scale, level_db, levels, scene[t])
        peak_db[t] = levels[_PEAK_DB]
        for c in range(CANDIDATES):
            if pitch[t, c] == 0:
                break
            hz, row = 2.0 ** pitch[t, c], cues[t, c]
            _spectral_cues(hz / _BIN_HZ, scale, root, memories, shorts[t:], peaks, row)
            period = RATE / hz
            length = max(HOP, int(period))
            for s in range(5):
                row[_CORRELATIONS + s] = _correlate(
                    frame_band, WINDOW // 2 + (s - 2) * HOP, length, period
                )
            row[86] = max(row[_CORRELATIONS + 2], 0) ** 8
            row[87] = _correlate(frame_band, WINDOW // 2, 2 * length, period / 2)
            row[88] = _correlate(frame_band, WINDOW // 2, 2 * length, min(period * 2, 600.0))
            row[89] = strength[c] / strength[0]
            row[90] = min(strength[c] * scale / 3, 2)
            row[91] = (pitch[t, c] - 8) / 2
            row[92] = max(7 - pitch[t, c], 0)
            row[93] = max(pitch[t, c] - 9.3, 0)
            row[94] = min(max(pitch[t, c] - pitch[t, 0], -2), 2) / 2
            row[95] = 1 / (1 + c)
            plain[t, c] = level_db > peak_db[t] - 6 and _is_plain(hz, level_db, row)
        if click:
            continue
        # The background falls in 0.4 s and rises in 3 s, and starts as a plain mean.
        rise = np.float32(max(1 / 300, 1 / (levels[_COUNT] + 5)))
        fall = max(np.float32(1 / 40), rise)
        for k in range(_BINS):
            here = root[k] + np.float32(1e-12)
            recent[k] += np.float32(0.1) * (here - recent[k])
            background[k] += (rise if here > background[k] else fall) * (here - background[k])
