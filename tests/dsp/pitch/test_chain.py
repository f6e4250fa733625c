import copy
import gc
import pickle

import numpy as np
import pytest

from seyir import Tracker
from seyir.dsp.frames import join
from seyir.dsp.pitch.methods import create

RATE = 44100
TIME_S = np.arange(8 * RATE) / RATE
GLIDE = (0.3 * np.sin(2 * np.pi * (200 + 10 * TIME_S) * TIME_S)).astype(np.float32)
FUSED = ["auto", "melody", "yin", "vmd", "hps"]


def follow(tracker, samples):
    parts = [tracker.push(samples[i : i + 256]) for i in range(0, len(samples), 256)]
    return join([*parts, tracker.flush()])


@pytest.mark.parametrize("method", FUSED)
def test_one_call_gives_what_the_stages_give_one_by_one(method):
    apart = np.repeat(GLIDE[:RATE], 2)[::2]  # which the machine code hands back to Python
    expected = follow(create(method, RATE), apart)
    assert np.count_nonzero(expected.f0_hz) > 150
    assert np.array_equal(follow(create(method, RATE), GLIDE[:RATE]), expected)


def test_frames_that_were_handed_out_are_never_written_again():
    tracker = Tracker(RATE, "yin")
    parts = [(frames, np.array(frames)) for frames in map(tracker.push, GLIDE.reshape(-1, 441))]
    tracker.flush()
    assert all(np.array_equal(frames, then) for frames, then in parts)
    time_s = join([frames for frames, _ in parts]).time_s
    assert len(time_s) > 1400
    assert np.diff(time_s) == pytest.approx(time_s[1])


@pytest.mark.parametrize("method", FUSED)
@pytest.mark.parametrize("clone", [copy.deepcopy, lambda one: pickle.loads(pickle.dumps(one))])
def test_a_copy_goes_on_in_buffers_of_its_own(method, clone):
    tracker = Tracker(RATE, method)
    tracker.push(GLIDE[:RATE])
    twin = clone(tracker)
    expected = follow(tracker, GLIDE[RATE : 2 * RATE])
    del tracker
    gc.collect()
    assert np.array_equal(follow(twin, GLIDE[RATE : 2 * RATE]), expected)
