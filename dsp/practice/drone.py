"""A drone on the karar, and the filter that keeps it from the tracker.

The two are designed together. Like a stopped pipe, the drone has only odd harmonics, and it
sounds an octave under the karar. Its partials then lie halfway between those of a voice on the
karar, so they can be removed by notches that are wide enough to ignore the phase, the room and a
loudspeaker's clock. Other notes do meet a partial, the fifth above all, so a notch never takes
out more than it has heard of the drone alone.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seyir.dsp.frames import Floats, Samples
from seyir.dsp.jit import kernel

_HARMONICS = {1: 1.0, 3: 0.42, 5: 0.2, 7: 0.08, 9: 0.05, 11: 0.02}
_LOWEST_HZ = 60.0  # under this a small loudspeaker gives nothing

_NOTCH_S = 0.05  # the notches' time constant: each is 6 Hz wide
_POWER_S = 0.015
_LEVEL_S = 0.2
_LEARNING_S = 2.0
_HEADROOM = 1.5  # a notch may remove this much more than its partial's known level
_REMNANT = 0.1  # and a second notch this share of it
_ALONE = 0.01  # the drone is alone when it leaves no more than this share of its power
_STILL = 0.002  # past this share, a partial that rises by itself is believed ever more slowly
_GATE = 0.03  # what is left is muted under this share of the drone's power
_CREEP_DB_PER_S = 6.0
_FLOOR_DB_PER_S = 0.1
_SECONDS, _REST, _FLOOR, _LEFT, _GAIN = range(5)


class Partial(NamedTuple):
    """A sine of the drone. Its `amplitude` is relative to the lowest."""

    hz: float
    amplitude: float


def drone_partials(karar_hz: float) -> list[Partial]:
    """The drone's sound. A very low karar is sounded at its own pitch."""
    base_hz = karar_hz / 2 if karar_hz / 2 >= _LOWEST_HZ else karar_hz
    return [Partial(number * base_hz, amplitude) for number, amplitude in _HARMONICS.items()]


class DroneCanceller:
    """A filter that removes `drone_partials(drone_hz)` from a stream, with no delay.

    Build it as the drone starts. The result does not depend on block sizes.
    """

    def __init__(self, sample_rate: float, drone_hz: float) -> None:
        hz = np.array([hz for hz, _ in drone_partials(drone_hz) if hz < sample_rate / 2])
        self._period_s = 1 / sample_rate
        self._turns = np.exp(2j * np.pi * hz / sample_rate)
        self._lines = np.zeros((2, len(hz)), np.complex128)
        self._levels = np.zeros(len(hz))
        self._state = np.zeros(5)

    def process(self, samples: Samples) -> Samples:
        """The samples without the drone."""
        out = np.array(samples, np.float32)
        _cancel(out, self._period_s, self._turns, self._lines, self._levels, self._state)
        return out


@kernel
def _cancel(
    samples: Samples,
    period_s: float,
    turns: NDArray[np.complex128],
    notches: NDArray[np.complex128],
    levels: Floats,
    state: Floats,
) -> None:
    """Adaptive notches, after Widrow and others, "Adaptive noise cancelling", in place.

    Each line follows a partial: with e = x - Σ Re z, z ← (z + μe)·exp(iω). The output is
    x - Σ Re z·min(1, limit/|z|), where the limits are learned while the drone is alone.

    A line lags a little behind a loudspeaker's clock. Under a voice on the karar, what it leaves
    would pass for the odd partials of the octave below, so a second row of notches takes that.
    """
    lines, remnants = notches[0], notches[1]
    seconds, rest, floor = state[_SECONDS], state[_REST], state[_FLOOR]
    left, gain = state[_LEFT], state[_GAIN]
    step, quick, slow = 2 * period_s / _NOTCH_S, period_s / _POWER_S, period_s / _LEVEL_S
    creep = 10 ** (_CREEP_DB_PER_S * period_s / 20) - 1
    lift = 10 ** (_FLOOR_DB_PER_S * period_s / 10)
    sizes = np.empty(len(lines))
    for n in range(len(samples)):
        seconds += period_s
        if not math.isfinite(samples[n]):
            for k in range(len(lines)):
                lines[k] *= turns[k]
                remnants[k] *= turns[k]
            continue
        learning = seconds < _LEARNING_S
        error = out = np.float64(samples[n])
        heard = known = 0.0
        risen = 0
        for k in range(len(lines)):
            power = lines[k].real ** 2 + lines[k].imag ** 2
            sizes[k] = math.sqrt(power)
            limit = _HEADROOM * levels[k]
            over = sizes[k] > limit and not learning
            error -= lines[k].real
            out -= lines[k].real * limit / sizes[k] if over else lines[k].real
            risen += over
            heard += power / 2
            known += levels[k] ** 2 / 2
        rest += quick * (error * error - rest)
        floor = floor + slow * (rest - floor) if learning or rest < floor else floor * lift
        alone = learning or rest < max(_ALONE * heard, 2 * floor)
        # A volume knob lifts all of the partials at once, and a flute on the fifth only one.
        together = learning or 2 * risen > len(lines)
        still = max(_STILL * heard, 2 * floor)
        rise = 1 + creep * (1.0 if rest <= still else (still / rest) ** 2)
        for k in range(len(lines)):
            if alone:
                level = levels[k] + slow * (sizes[k] - levels[k])
                levels[k] = level if together else min(level, levels[k] * rise)
            lines[k] = (lines[k] + step * error) * turns[k]
        error = out
        for k in range(len(lines)):
            size = math.sqrt(remnants[k].real ** 2 + remnants[k].imag ** 2)
            limit = _REMNANT * levels[k]
            error -= remnants[k].real
            out -= remnants[k].real * limit / size if size > limit else remnants[k].real
        for k in range(len(lines)):
            remnants[k] = (remnants[k] + step * error) * turns[k]
        # Trackers follow even a faint tone, so what the notches miss has to be muted.
        left += quick * (out * out - left)
        gain += 3 * quick * ((1.0 if left > _GATE * known else 0.0) - gain)
        gain = gain if gain > 1e-6 else 0.0
        samples[n] = gain * out
    state[_SECONDS], state[_REST], state[_FLOOR] = seconds, rest, floor
    state[_LEFT], state[_GAIN] = left, gain
