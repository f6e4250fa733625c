import numpy as np
import pytest

from seyir.dsp.pitch.framing import Framer
from seyir.dsp.pitch.resample import Resampler

PAIRS = [(44100, 11025), (48000, 11025), (8000, 16000), (192000, 8000), (44100.5, 16000)]


def convert(samples, rate_in, rate_out, block=None):
    resampler = Resampler(rate_in, rate_out)
    samples = samples.astype(np.float32)
    block = block or len(samples)
    parts = [resampler.push(samples[i : i + block]) for i in range(0, len(samples), block)]
    return np.concatenate([*parts, resampler.flush()])


def sine(hz, rate, count):
    return np.sin(2 * np.pi * hz * np.arange(count) / rate)


@pytest.mark.parametrize(("rate_in", "rate_out"), PAIRS)
def test_output_k_is_the_instant_k_over_the_rate(rate_in, rate_out):
    count = int(rate_in / 2)
    out = convert(sine(2200, rate_in, count), rate_in, rate_out)
    assert len(out) == np.ceil(count * rate_out / rate_in)
    assert np.abs(out - sine(2200, rate_out, len(out)))[64:-64].max() < 2e-3


@pytest.mark.parametrize(("rate_in", "rate_out"), PAIRS)
@pytest.mark.parametrize("block", [1, 257])
def test_block_size_changes_no_bit(rate_in, rate_out, block):
    noise = np.random.default_rng(0).standard_normal(9000)
    assert np.array_equal(
        convert(noise, rate_in, rate_out, block), convert(noise, rate_in, rate_out)
    )


def test_tones_above_the_new_nyquist_frequency_do_not_fold_back():
    assert np.abs(convert(sine(5600, 44100, 9000), 44100, 11025))[64:-64].max() < 1e-3


def test_a_bad_sample_repeats_its_neighbour():
    samples = np.ones(4000)
    samples[[1000, 2000, 2001, 3000]] = np.nan, np.inf, -np.inf, 1e30
    assert convert(samples, 44100, 11025)[32:-32] == pytest.approx(1, abs=1e-5)


def test_frames_are_centred_on_their_instants_and_cover_the_stream():
    framer = Framer(16000, 8000, hop=40, before=100, after=60)
    ramp = (np.arange(16000) / 16000).astype(np.float32)
    centres = []
    for block in [*np.split(ramp, [10, 700, 5000, 9000, 13000]), None]:
        count = framer.flush() if block is None else framer.push(block)
        centres += [framer.latest(back)[100] for back in range(count, 0, -1)]
    assert centres == pytest.approx(np.arange(200) * 0.005, abs=1e-4)
