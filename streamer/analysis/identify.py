"""The makam and the karar of a contour or a file."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from seyir.dsp.errors import SeyirError
from seyir.dsp.frames import Frames, Samples, between
from seyir.dsp.pitch import methods
from seyir.dsp.recognition.guess import Guess, Recognizer
from seyir.dsp.recognition.systems import create
from seyir.streamer.analysis.offline import is_table
from seyir.streamer.files.audiofile import AudioFile
from seyir.streamer.files.tables import read_contour


@dataclass(frozen=True, kw_only=True)
class IdentifyOptions:
    """`until_s` asks for the running guess at that second. `makam` and `tonic_hz` are locks."""

    until_s: float | None = None
    tonic_hz: float | None = None
    makam: str | None = None
    recognizer: str = "default"
    features: str = "histogram"
    model: Path | None = None
    method: str = "melody"
    channel: int | None = None
    hop_s: float | None = None

    def listener(self) -> Recognizer:
        """A recognizer that has heard nothing."""
        follow = self.until_s is not None
        return create(self.recognizer, features=self.features, model=self.model, follow=follow)


def identify_contour(
    frames: Frames, *, tonic_hz: float | None = None, makam: str | None = None
) -> Guess:
    """The default recognizer's answer for a whole piece, given what is known of it."""
    recognizer = create(follow=False)
    recognizer.push(frames)
    return recognizer.guess(tonic_hz=tonic_hz, makam=makam, ended=True)


def identify_file(question: IdentifyOptions, path: Path) -> Guess:
    """The answer for a recording or a pitch table. A recording is heard in constant memory."""
    recognizer = question.listener()
    ended = question.until_s is None
    until_s = math.inf if question.until_s is None else question.until_s
    if not is_table(path):
        with AudioFile(path, channel=question.channel) as audio:
            rate = audio.sample_rate
            blocks = _first(audio.blocks(2 * rate), until_s * rate)
            hear_sound(recognizer, blocks, rate, method=question.method, live=not ended)
    elif question.features == "hpcp":
        raise SeyirError(f"{path}: is a pitch table, and HPCP needs sound. Leave out --features.")
    else:
        recognizer.push(between(read_contour(path, hop_s=question.hop_s), -math.inf, until_s))
    return recognizer.guess(tonic_hz=question.tonic_hz, makam=question.makam, ended=ended)


def hear_sound(
    recognizer: Recognizer, blocks: Iterable[Samples], rate: float, *, method: str, live: bool
) -> None:
    """Give the recognizer a sound and its contour."""
    estimator = methods.create(method, rate, live=live)
    for block in blocks:
        recognizer.push_audio(block, rate)
        recognizer.push(estimator.push(block))
    recognizer.push(estimator.flush())


def _first(blocks: Iterator[Samples], count: float) -> Iterator[Samples]:
    for block in blocks:
        if count <= len(block):
            yield block[: int(count)]
            return
        yield block
        count -= len(block)
