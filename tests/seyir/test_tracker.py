import subprocess
import sys

import numpy as np
import pytest

import seyir
from seyir.dsp.frames import between, join
from tests.support.tones import RATE, cents_off, tone, track

SAMPLES = tone(293.7)


def whole(samples, tracker=None):
    tracker = tracker or seyir.Tracker(RATE, "yin")
    return join([tracker.push(samples), tracker.flush()])


def test_the_default_is_the_live_form_of_auto():
    frames = whole(SAMPLES, seyir.Tracker(RATE))
    assert cents_off(frames, 293.7).max() < 1
    assert np.array_equal(frames, track(SAMPLES, "auto", live=True))


@pytest.mark.parametrize(
    "samples",
    [
        SAMPLES.tolist(),
        SAMPLES.astype(np.float64),
        SAMPLES.astype(">f4"),
        SAMPLES[:, None],
        np.column_stack((SAMPLES, -SAMPLES))[:, 0],
        np.frombuffer(SAMPLES.tobytes(), np.float32),
    ],
    ids=["list", "float64", "big-endian", "column", "strided", "read-only"],
)
def test_takes_samples_in_any_layout(samples):
    assert np.array_equal(whole(samples), whole(SAMPLES))


def test_takes_integers():
    assert cents_off(whole((SAMPLES * 30000).astype(np.int16)), 293.7).max() < 1


@pytest.mark.parametrize("kind", [np.int16, np.int32, np.uint16, ">i4"])
def test_integers_count_from_their_full_scale(kind):
    sound = np.concatenate((tone(60, 1, level=0.002), tone(220)))
    limits = np.iinfo(kind)
    integers = np.rint(limits.min + (sound.astype(float) + 1) * 2 ** (limits.bits - 1)).astype(kind)
    frames, expected = (whole(each, seyir.Tracker(RATE)) for each in (integers, sound))
    assert not between(frames, 0.1, 0.9).f0_hz.any()
    assert between(frames, 1.1, 1.4).f0_hz == pytest.approx(between(expected, 1.1, 1.4).f0_hz)


def test_an_empty_block_gives_empty_arrays():
    tracker = seyir.Tracker(RATE, "yin")
    for frames in (tracker.push([]), tracker.flush(), tracker.flush()):
        assert [(column.shape, column.dtype) for column in frames] == [((0,), np.float64)] * 3


def test_neither_keeps_nor_changes_the_callers_block():
    samples = SAMPLES.copy()
    samples[100] = np.nan
    expected, tracker = whole(samples), seyir.Tracker(RATE, "yin")
    first = tracker.push(samples)
    assert np.isnan(samples[100])
    samples[:] = 0
    assert np.array_equal(join([first, tracker.flush()]), expected)


def test_a_push_after_flush_begins_a_new_stream():
    tracker = seyir.Tracker(RATE, "yin")
    whole(tone(110), tracker)
    assert np.array_equal(whole(SAMPLES, tracker), whole(SAMPLES))


def test_the_range_is_settable():
    assert cents_off(whole(tone(41), seyir.Tracker(RATE, "yin", fmin_hz=30)), 41).max() < 1


@pytest.mark.parametrize(
    ("samples", "message"),
    [
        (np.zeros((100, 2)), "one channel"),
        (0.5, "one channel"),
        ([[1.0], [1.0, 2.0]], "ragged"),
        (b"\0\0", "real numbers"),
        (None, "real numbers"),
        (np.zeros(4, complex), "real numbers"),
    ],
)
def test_refuses_what_is_not_mono_audio_and_goes_on(samples, message):
    tracker = seyir.Tracker(RATE, "yin")
    with pytest.raises(ValueError, match=message):
        tracker.push(samples)
    assert np.array_equal(whole(SAMPLES, tracker), whole(SAMPLES))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"sample_rate": 0}, "8000 to 384000"),
        ({"sample_rate": 44.1}, "8000 to 384000"),
        ({"sample_rate": float("nan")}, "8000 to 384000"),
        ({"sample_rate": "44100"}, "8000 to 384000"),
        ({"method": "pyin"}, "Use one of: auto"),
        ({"fmin_hz": 0}, "rising range"),
        ({"fmin_hz": None}, "rising range"),
        ({"fmin_hz": 500, "fmax_hz": 400}, "rising range"),
        ({"fmax_hz": float("inf")}, "rising range"),
        ({"sample_rate": 8000, "fmin_hz": 3900, "fmax_hz": 4000}, "no pitch above 3600 Hz"),
    ],
)
def test_refuses_bad_arguments_with_the_cure(arguments, message):
    with pytest.raises(ValueError, match=message):
        seyir.Tracker(**{"sample_rate": RATE} | arguments)


def test_importing_the_package_loads_no_numpy():
    code = "import seyir, sys; assert 'Tracker' in dir(seyir) and 'numpy' not in sys.modules"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
