"""The table of pitch methods. A new estimator is a file beside this one and a row here."""

from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from dsp.errors import UsageError

if TYPE_CHECKING:
    from dsp.pitch.estimator import Estimator

FMIN_HZ = 55.0
FMAX_HZ = 2200.0


class Method(NamedTuple):
    """`builder` names a callable in this package that takes a `Setup`; it is imported late."""

    builder: str
    summary: str


METHODS = {
    "auto": Method("auto.Auto", "The default, for one voice or instrument"),
    "melody": Method("melody.Melody", "The leading line of an ensemble"),
    "yin": Method("yin.Yin", "YIN, the fastest"),
    "vmd": Method("vmd.Vmd", "Elastic-net VMD of the autocorrelation"),
    "hps": Method("hps.Hps", "Harmonic product spectrum"),
}


def create(
    method: str,
    sample_rate: float,
    *,
    fmin_hz: float = FMIN_HZ,
    fmax_hz: float = FMAX_HZ,
    live: bool = True,
) -> "Estimator":
    """Build the estimator called `method`."""
    from dsp.pitch.estimator import Setup

    if method not in METHODS:
        raise UsageError(f"There is no method {method!r}. Use one of: {', '.join(METHODS)}.")
    module, name = METHODS[method].builder.split(".")
    build = getattr(import_module(f"dsp.pitch.{module}"), name)
    estimator: Estimator = build(
        Setup(sample_rate=sample_rate, fmin_hz=fmin_hz, fmax_hz=fmax_hz, live=live)
    )
    return estimator
