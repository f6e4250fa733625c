"""A few seconds of a recording, to be heard from a saved report."""

import io
from pathlib import Path

import numpy as np
import soundfile

from seyir.dsp.pitch.resample import Resampler
from seyir.streamer.files.audiofile import AudioFile

_RATE = 22_050
_AROUND_S = 1.0
_LONGEST_S = 6.0
_FADE_S = 0.05


def clip_wav(path: Path, start_s: float, end_s: float) -> bytes:
    """The stretch with a second on each side, as a small mono WAV that every browser plays."""
    start_s = max(start_s - _AROUND_S, 0.0)
    with AudioFile(path) as audio:
        audio.seek(start_s)
        length_s = min(end_s + _AROUND_S - start_s, _LONGEST_S)
        resampler = Resampler(audio.sample_rate, _RATE)
        heard = resampler.push(audio.read(round(length_s * audio.sample_rate)))
        samples = np.concatenate((heard, resampler.flush()))
    edge = np.minimum(np.arange(len(samples)), np.arange(len(samples))[::-1])
    gain = 0.8 / max(float(np.abs(samples).max(initial=0.0)), 0.01)
    data = io.BytesIO()
    faded = samples * gain * np.minimum(edge / (_FADE_S * _RATE), 1.0)
    soundfile.write(data, faded, _RATE, format="WAV", subtype="PCM_16")
    return data.getvalue()
