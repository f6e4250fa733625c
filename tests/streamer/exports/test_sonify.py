import numpy as np
import pytest
import soundfile

from seyir.dsp.frames import NO_FRAMES, Frames
from seyir.streamer.exports.sonify import write_sonified
from seyir.streamer.files.audiofile import AudioFile
from tests.support.media import sweep

RATE = 48000
TIME_S = np.arange(600) * 0.005
FRAMES = Frames(TIME_S, np.where((TIME_S >= 0.5) & (TIME_S < 2.5), 333.0, 0), np.ones(600))


def test_the_sine_stands_beside_the_original(tmp_path):
    soundfile.write(tmp_path / "a.wav", sweep(3, RATE), RATE)
    with AudioFile(tmp_path / "a.wav") as original:
        write_sonified(tmp_path / "b.wav", FRAMES, original)
    left, sine = soundfile.read(tmp_path / "b.wav")[0].T
    assert np.allclose(left, sweep(3, RATE), atol=1e-4)
    assert np.abs(np.fft.rfft(sine[RATE : 2 * RATE])).argmax() == 333
    assert np.flatnonzero(sine)[[0, -1]] / RATE == pytest.approx([0.495, 2.5], abs=0.001)
    assert np.abs(np.diff(sine)).max() < 1.1 * 0.2 * 2 * np.pi * 333 / RATE  # no click


@pytest.mark.parametrize(("frames", "length_s"), [(FRAMES, 2.995), (NO_FRAMES, 0)])
def test_a_contour_without_its_recording_sounds_alone(tmp_path, frames, length_s):
    write_sonified(tmp_path / "b.wav", frames, None)
    info = soundfile.info(tmp_path / "b.wav")
    assert (info.channels, info.duration) == (1, pytest.approx(length_s, abs=1e-4))
