"""The recognizers, by name. Importing this module loads no numpy."""

from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from dsp.recognition.guess import Recognizer

RECOGNIZERS = ("default", "theory", "template", "svm")
FEATURES = ("histogram", "hpcp")


def create(
    name: str = "default",
    *,
    features: str = "histogram",
    model: Path | None = None,
    follow: bool = True,
) -> "Recognizer":
    """A recognizer that has heard nothing. With `follow` it moves on when a new piece begins."""
    from dsp.recognition.listener import Listener
    from dsp.recognition.theory import Theory
    from dsp.tuning.makams import MAKAMS

    common = [makam.slug for makam in MAKAMS.values() if makam.common]
    return Listener(Theory(common, features=features), features=features, follow=follow)
