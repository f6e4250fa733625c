"""Real applause between real recordings, and the guess on sounds that are not music.

Each recording is cut in two, so that its makam and karar go on and only the applause can part it.
"""

import argparse
from pathlib import Path

import numpy as np
import soxr

from benchmarks.recognition_folds import row
from seyir.dsp.frames import Samples
from seyir.dsp.recognition.systems import create
from seyir.streamer.analysis.hearing import Hearing
from seyir.streamer.files.audiofile import AudioFile

RATE = 16_000
HALF_S = 20
BREAK_S = 8
# The recording has ten seconds of clapping, and then a crowd that screams.
CLAPPING, SCREAMING = slice(0, 10 * RATE), slice(11 * RATE, None)
BREAKS = {
    "Clapping, as loud": (CLAPPING, 0),
    "Clapping, 10 dB softer": (CLAPPING, -10),
    "Screaming, as loud": (SCREAMING, 0),
    "Silence": (CLAPPING, -np.inf),
}


def read(path: Path, seconds: float) -> Samples:
    """The start of a recording, at `RATE`."""
    with AudioFile(path) as audio:
        samples = audio.read(round(seconds * audio.sample_rate))
        return np.asarray(soxr.resample(samples, audio.sample_rate, RATE), np.float32)


def listen(samples: Samples, method: str = "auto") -> tuple[float, float]:
    """When the last piece began, and the highest confidence that the running guess reached."""
    recognizer, highest = create(), 0.0
    for block in Hearing(2.0, method=method, live=True, sample_rate=RATE).blocks(samples):
        recognizer.push_audio(block.samples, RATE)
        recognizer.push(block.frames)
        highest = max(highest, recognizer.guess().confidence)
    return recognizer.piece_start_s, highest


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    data = parser.parse_args().data
    audience = read(data / "not-music/applause.flac", 60)
    paths = sorted((*data.glob("makam/audio/*.mp3"), *data.glob("makam/songs/*-whole.opus")))
    recordings = [read(path, 2 * HALF_S) for path in paths]
    row("In the break", "Recordings", "Parted there")
    for name, (part, level_db) in BREAKS.items():
        applause, parted = audience[part], 0
        for music, start in zip(
            recordings, np.linspace(0, len(applause) - BREAK_S * RATE, len(paths)), strict=True
        ):
            claps = applause[int(start) :][: BREAK_S * RATE]
            claps = claps * np.float32(10 ** (level_db / 20) * music.std() / claps.std())
            start_s, _ = listen(np.insert(music, HALF_S * RATE, claps))
            parted += start_s >= HALF_S
        row(name, len(recordings), parted)
    row("Highest confidence", "`auto`", "`melody`")
    for path in sorted((*data.glob("not-music/*"), *data.glob("noise/*"))):
        sound = read(path, 60)
        row(path.stem, *(f"{listen(sound, method)[1]:.2f}" for method in ("auto", "melody")))


if __name__ == "__main__":
    main()
