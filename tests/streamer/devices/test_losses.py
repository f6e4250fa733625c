import numpy as np
import pytest

from seyir.streamer.devices.losses import LossMeter

RATE, BLOCK = 48_000, 480


def lost(arrivals_s, overflow_at=None):
    meter = LossMeter(RATE)
    jitter = np.random.default_rng(0).exponential(0.002, len(arrivals_s))
    clock_s = np.maximum.accumulate(arrivals_s + jitter)
    return sum(meter.arrived(BLOCK, t, overflowed=i == overflow_at) for i, t in enumerate(clock_s))


def test_a_drifting_clock_is_no_loss():
    assert lost(np.arange(60_000) * 0.01 * 1.0005) == 0


def test_samples_that_are_only_late_are_no_loss():
    arrivals_s = np.arange(600) * 0.01
    arrivals_s[200:300] = arrivals_s[300]
    assert lost(arrivals_s) == 0


@pytest.mark.parametrize(("gap_s", "overflow_at"), [(0.03, 200), (0.7, None), (5.0, 200)])
def test_a_gap_is_measured(gap_s, overflow_at):
    arrivals_s = np.arange(600) * 0.01
    arrivals_s[200:] += gap_s
    assert lost(arrivals_s, overflow_at) / RATE == pytest.approx(gap_s, abs=0.001)
