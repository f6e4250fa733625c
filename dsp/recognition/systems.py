"""The recognizers, by name. Importing this module loads no numpy."""

from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

from seyir.dsp.errors import SeyirError, UsageError
from seyir.dsp.tuning.makams import MAKAMS, find_makam, without_word_makam
from seyir.dsp.tuning.spelling import match

if TYPE_CHECKING:
    from seyir.dsp.recognition.guess import Recognizer
    from seyir.dsp.recognition.scorer import Scorer

RECOGNIZERS = ("default", "theory", "template", "svm")
FEATURES = ("histogram", "hpcp")


def create(
    name: str = "default",
    *,
    features: str = "histogram",
    model: Path | None = None,
    follow: bool = True,
    theory_only: bool = False,
) -> "Recognizer":
    """A recognizer that has heard nothing. With `follow` it moves on when a new piece begins.

    With `theory_only` no shipped model is opened: it is `theory`, or the user's own `model`.
    """
    from seyir.dsp.recognition.streaming import StreamingRecognizer

    name, features = match(name, RECOGNIZERS, "recognizer"), match(features, FEATURES, "features")
    if theory_only and name in ("template", "svm"):
        raise UsageError(
            f"--recognizer {name} was learnt from non-commercial data. Leave it out, or "
            "leave out --theory-only."
        )
    if theory_only and model is None:
        name = "theory"
    if name == "default" and features != "histogram":
        raise UsageError("--features hpcp needs --recognizer theory, template or svm.")
    if name != "default" and model is not None:
        raise UsageError(f"--model replaces the default recognizer. Leave out --recognizer {name}.")
    try:
        written_ns = model.stat().st_mtime_ns if model else 0
    except OSError as error:
        raise SeyirError(f"{model}: cannot be read: {error.strerror}.") from error
    return StreamingRecognizer(
        _scorer(name, features, model, written_ns), features=features, follow=follow
    )


@lru_cache(maxsize=4)
def _scorer(name: str, features: str, model: Path | None, written_ns: int) -> "Scorer":
    """`written_ns` is part of the key, so that a model trained anew is read anew."""
    from seyir.dsp.recognition.linear import load_linear
    from seyir.dsp.recognition.model import SHIPPED, load_model
    from seyir.dsp.recognition.theory import TemplateScorer

    if name == "default":
        return load_model(model or SHIPPED / "default.npz")
    if name == "theory":
        return TemplateScorer(
            (slug for slug, makam in MAKAMS.items() if makam.common), features=features
        )
    return load_linear(name, features)


def find_label(text: str, recognizer: "Recognizer") -> str:
    """What `text` spells, for a lock: a label of the recognizer's model, or a makam's slug."""
    with suppress(UsageError):
        return match(text, recognizer.makams, "makam")
    with suppress(UsageError):
        return find_makam(text).slug
    known = dict.fromkeys((*recognizer.makams, *MAKAMS))
    return match(without_word_makam(text), known, "makam", example="hicaz or Uşşak")  # it refuses
