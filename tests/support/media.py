"""Audio and video files made on the spot."""

from fractions import Fraction

import av
import numpy as np

from seyir.streamer.files.audiofile import AudioFile


def sweep(duration_s, rate):
    """A rising tone, which matches itself at one shift only."""
    time_s = np.arange(round(duration_s * rate)) / rate
    return (0.4 * np.sin(2 * np.pi * (200 * time_s + 60 * time_s**2))).astype(np.float32)


def encode(path, samples, rate, codec, *, container=None, video=False, options=None):
    """Write mono `samples` through FFmpeg; with `video`, behind a picture track."""
    with av.open(str(path), "w", format=container, options=options) as output:
        if video:
            picture = output.add_stream("mpeg4", rate=5, width=32, height=32)
        if codec:
            sound = output.add_stream(codec, rate=rate, layout="mono")
        if video:
            for _ in range(round(5 * len(samples) / rate)):
                black = av.VideoFrame.from_ndarray(np.zeros((32, 32, 3), np.uint8))
                output.mux(picture.encode(black))
            output.mux(picture.encode(None))
        if codec:
            frame = av.AudioFrame.from_ndarray(samples[None], format="flt", layout="mono")
            frame.sample_rate, frame.time_base, frame.pts = rate, Fraction(1, rate), 0
            output.mux(sound.encode(frame) + sound.encode(None))
    return path


def read_all(path, **options):
    """The file's samples and their rate."""
    with AudioFile(path, **options) as audio:
        return np.concatenate([np.empty(0, np.float32), *audio.blocks()]), audio.sample_rate


def error_db(found, wanted):
    """The power of the difference, against that of `wanted`."""
    return 10 * np.log10(np.mean((found - wanted) ** 2) / np.mean(wanted**2) + 1e-20)
