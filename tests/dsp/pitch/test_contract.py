"""What every row of METHODS promises."""

import numpy as np
import pytest

from seyir.dsp.frames import between
from seyir.dsp.pitch.methods import METHODS, create
from tests.support.tones import RATE, cents_off, noise, tone, track

pytestmark = pytest.mark.parametrize("method", METHODS)
both_forms = pytest.mark.parametrize("live", [True, False], ids=["live", "file"])

# A ridge of the plain Morlet wavelet leans toward the next harmonic; see docs/methods.md.
TOLERANCE_CENTS = dict.fromkeys(METHODS, 5) | {"morlet-classic": 50}


def phrase(rate=RATE):
    """Notes, a glide, a blip at the octave and a rest, over faint noise."""
    notes = [(220, 220, 0.3), (440, 440, 0.02), (220, 294, 0.25), (0, 0, 0.1), (147, 147, 0.2)]
    hz = np.concatenate([np.linspace(a, b, round(length_s * rate)) for a, b, length_s in notes])
    samples = tone(hz, rate=rate) * (hz > 0)
    return samples + noise(1, rate=rate, level=0.003)[: len(samples)]


def assert_sound(frames):
    assert np.isfinite(frames).all()
    assert (frames.f0_hz >= 0).all()
    assert ((frames.confidence >= 0) & (frames.confidence <= 1)).all()


@both_forms
@pytest.mark.parametrize(("rate", "block"), [(44100, 256), (48000, 4099), (8000, 3)])
def test_block_size_changes_no_bit(method, live, rate, block):
    whole = track(phrase(rate), method, rate=rate, live=live)
    assert np.mean(whole.f0_hz > 0) > 0.6
    assert np.array_equal(track(phrase(rate), method, rate=rate, live=live, block=block), whole)


@both_forms
def test_frames_evenly_cover_the_stream(method, live):
    samples = np.tile(phrase(), 2)
    frames = track(samples, method, live=live)
    steps_s = np.diff(frames.time_s)
    assert steps_s == pytest.approx(steps_s[0], abs=1e-9)
    assert 0 < steps_s[0] <= 0.006
    assert frames.time_s[0] == 0
    assert frames.time_s[-1] == pytest.approx(len(samples) / RATE, abs=0.006)
    assert_sound(frames)


@pytest.mark.parametrize(
    ("rate", "fmin_hz"), [(8000, 55), (11025, 55), (44100, 55), (192000, 55), (8000, 20)]
)
def test_a_frame_leaves_within_40_ms(method, rate, fmin_hz):
    estimator = create(method, rate, fmin_hz=fmin_hz)
    samples, block = tone(220, 0.25, rate=rate), rate // 2000
    waits_s = [
        end / rate - time_s
        for end in range(block, len(samples), block)
        for time_s in estimator.push(samples[end - block : end]).time_s
    ]
    assert len(waits_s) > 30
    assert 0 <= min(waits_s) <= max(waits_s) <= 0.04


@both_forms
@pytest.mark.parametrize(("from_hz", "to_hz"), [(220, 247), (440, 330), (110, 147), (220, 440)])
def test_a_step_is_stamped_within_15_ms(method, live, from_hz, to_hz):
    frames = track(tone(np.repeat([from_hz, to_hz], round(0.4 * RATE))), method, live=live)
    assert cents_off(frames, from_hz, 0.15, 0.385).max() < 100
    assert cents_off(frames, to_hz, 0.415, 0.7).max() < 100


@pytest.mark.parametrize("rate", [8000, 16000, 22050, 44100, 48000, 96000, 192000])
def test_a_steady_tone_is_found_at_any_rate(method, rate):
    for f0_hz in (196.0, 1046.5):
        frames = track(tone(f0_hz, rate=rate), method, rate=rate)
        assert cents_off(frames, f0_hz).max() < TOLERANCE_CENTS[method]


@pytest.mark.parametrize(
    ("f0_hz", "options"),
    [(55, {}), (2200, {}), (41, {"fmin_hz": 30}), (3520, {"fmax_hz": 4000})],
)
def test_the_ends_of_the_range_are_found(method, f0_hz, options):
    frames = track(tone(f0_hz, 0.7, partials=(1, 0.4, 0.2)), method, **options)
    assert np.median(cents_off(frames, f0_hz, 0.3, 0.6)) < 50


def test_no_pitch_lies_outside_the_range(method):
    f0_hz = track(tone(np.geomspace(80, 900, RATE)), method, fmin_hz=200, fmax_hz=400).f0_hz
    assert np.count_nonzero(f0_hz) > 30
    assert 190 < f0_hz[f0_hz > 0].min() < f0_hz.max() < 420


@both_forms
@pytest.mark.parametrize(
    "samples",
    [np.zeros(RATE), np.full(RATE, 0.3), np.full(RATE, np.nan), noise(1), noise(1, pink=True)],
    ids=["zeros", "constant", "nan", "white", "pink"],
)
def test_no_pitch_is_heard_where_there_is_none(method, live, samples):
    frames = track(samples, method, live=live)
    assert_sound(frames)
    assert not frames.f0_hz.any()


@pytest.mark.parametrize("bad", [np.nan, np.inf, -3e38, 1e6])
def test_a_bad_sample_spoils_only_its_own_frames(method, bad):
    samples = tone(220, 1)
    samples[RATE // 2] = bad
    frames = track(samples, method)
    assert_sound(frames)
    assert cents_off(frames, 220, 0.1, 0.45).max() < TOLERANCE_CENTS[method]
    assert cents_off(frames, 220, 0.6, 0.9).max() < TOLERANCE_CENTS[method]


@pytest.mark.parametrize(("gain", "offset"), [(1e-3, 0), (32768, 0), (0.1, 0.5)])
def test_gain_and_offset_leave_the_pitch(method, gain, offset):
    frames = track(tone(220) * gain + offset, method)
    assert cents_off(frames, 220, 0.15).max() < TOLERANCE_CENTS[method]


def test_a_rest_between_notes_is_unvoiced(method):
    frames = track(np.concatenate((tone(220), noise(0.3, level=1e-3), tone(247))), method)
    assert not between(frames, 0.55, 0.75).f0_hz.any()
    assert cents_off(frames, 247, 0.9, 1.2).max() < TOLERANCE_CENTS[method]


@both_forms
@pytest.mark.parametrize("count", [0, 1, 300])
def test_a_very_short_stream_is_no_error(method, live, count):
    frames = track(noise()[:count], method, live=live)
    assert len(frames.time_s) <= 2
    assert not frames.f0_hz.any()
