"""Other pitch trackers, near their default settings, over Seyir's default range if they take one.

Each imports its package when it is first used. `librosa` and `essentia` are installed apart.
"""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np

from seyir.dsp.frames import Frames, Samples
from seyir.dsp.pitch.methods import FMAX_HZ, FMIN_HZ

Peer = Callable[[Samples, int], Frames]


def _aubio(
    method: str, least_confidence: float, behind: float, samples: Samples, rate: int
) -> Frames:
    """A window of 2048 and a hop of 256 (1024 and 96 at 16 kHz).

    A frame is stamped `behind` windows before its end, at the centre of what the method measures.
    """
    import aubio

    window, hop = (2048, 256) if rate > 16000 else (1024, 96)
    detector = aubio.pitch(method, window, hop, rate)
    blocks = np.pad(samples, (0, window - len(samples) % hop + -window % hop)).reshape(-1, hop)
    f0_hz, confidence = np.array([(detector(b)[0], detector.get_confidence()) for b in blocks]).T
    time_s = (np.arange(1, len(blocks) + 1) * hop - behind * window) / rate
    voiced = (f0_hz >= FMIN_HZ) & (f0_hz <= FMAX_HZ) & (confidence >= least_confidence)
    return Frames(*(column[time_s >= 0] for column in (time_s, f0_hz * voiced, confidence)))


def praat(samples: Samples, rate: int) -> Frames:
    """The autocorrelation method, with a frame every 256 samples of 44.1 kHz."""
    import parselmouth

    pitch = parselmouth.Sound(samples, rate).to_pitch_ac(
        time_step=256 / 44100, pitch_floor=FMIN_HZ, pitch_ceiling=FMAX_HZ
    )
    found = pitch.selected_array
    return Frames(pitch.xs(), found["frequency"], found["strength"])


@cache
def _swift_model() -> Any:
    from swift_f0 import SwiftF0

    return SwiftF0(threads=1)


def swift_f0(samples: Samples, rate: int) -> Frames:
    found = _swift_model().detect(samples, rate, FMIN_HZ, FMAX_HZ)
    return Frames(found.timestamps, found.pitch_hz * (found.confidence >= 0.5), found.confidence)


def pyin(samples: Samples, rate: int) -> Frames:
    import librosa

    window, hop = (2048, 256) if rate > 16000 else (1024, 160)
    f0_hz, voiced, confidence = librosa.pyin(
        samples, fmin=FMIN_HZ, fmax=FMAX_HZ, sr=rate, frame_length=window, hop_length=hop
    )
    return Frames(np.arange(len(f0_hz)) * hop / rate, np.where(voiced, f0_hz, 0), confidence)


def melodia(samples: Samples, rate: int) -> Frames:
    """Its defaults are for 44.1 kHz sound that has been through the equal-loudness filter."""
    from essentia import standard

    sound = standard.EqualLoudness()(standard.Resample(inputSampleRate=rate)(samples))
    found = standard.PredominantPitchMelodia(minFrequency=FMIN_HZ, maxFrequency=FMAX_HZ)(sound)
    f0_hz, confidence = np.array(found, np.float64)
    return Frames(np.arange(len(f0_hz)) * 128 / 44100, f0_hz, confidence)


PEERS: dict[str, Peer] = {
    "aubio-yinfast": partial(_aubio, "yinfast", 0.7, 0.75),  # it sums over the first half
    "aubio-yinfft": partial(_aubio, "yinfft", -np.inf, 0.5),
    "praat": praat,
    "pyin": pyin,
    "swiftf0": swift_f0,
    "melodia": melodia,
}
