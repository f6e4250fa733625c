"""The makam and the karar of a whole contour or file."""

from dsp.frames import Frames
from dsp.recognition.guess import Guess
from dsp.recognition.systems import create


def identify_contour(
    frames: Frames, *, tonic_hz: float | None = None, makam: str | None = None
) -> Guess:
    """The default recognizer's answer for a whole piece, given what is known of it."""
    recognizer = create(follow=False)
    recognizer.push(frames)
    return recognizer.guess(tonic_hz=tonic_hz, makam=makam, ended=True)
