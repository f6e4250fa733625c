"""The table of pitch methods. A new estimator is a file beside this one and a row here."""

from importlib import import_module
from numbers import Real
from typing import TYPE_CHECKING, NamedTuple

from seyir.dsp.errors import UsageError

if TYPE_CHECKING:
    from seyir.dsp.pitch.estimator import Estimator

FMIN_HZ = 55.0
FMAX_HZ = 2200.0
LOWEST_HZ = 20.0
HIGHEST_HZ = 5000.0
LOWEST_RATE = 8000
HIGHEST_RATE = 384000


class Method(NamedTuple):
    """A row of the table. `builder` names a class here that takes a `Setup`, imported late."""

    builder: str
    summary: str


METHODS = {
    "auto": Method("auto.tracker.Auto", "The default, for one voice or instrument"),
    "melody": Method("melody.MelodyTracker", "The leading line of an ensemble"),
    "yin": Method("yin.Yin", "YIN, the fastest"),
    "vmd": Method("vmd.Vmd", "Elastic-net VMD of the autocorrelation"),
    "hps": Method("hps.Hps", "Harmonic product spectrum"),
    "acf": Method("acf.Acf", "Autocorrelation"),
    "boersma": Method("boersma.Boersma", "Autocorrelation with Boersma's window correction"),
    "vmd-classic": Method("vmd_classic.VmdClassic", "The original ridge VMD of the signal"),
    "morlet": Method("morlet.Morlet", "The modified Morlet wavelet"),
    "morlet-classic": Method("morlet_classic.MorletClassic", "The plain Morlet wavelet"),
    "stft": Method("stft.Stft", "Peaks of the short-time Fourier transform"),
    "mrfft": Method("mrfft.Mrfft", "Peaks of a multi-resolution FFT"),
}


def check(method: str, *, fmin_hz: float = FMIN_HZ, fmax_hz: float = FMAX_HZ) -> None:
    """Refuse a method or a range that no sample rate would allow."""
    if method not in METHODS:
        raise UsageError(f"There is no method {method!r}. Use one of: {', '.join(METHODS)}.")
    numbers = isinstance(fmin_hz, Real) and isinstance(fmax_hz, Real)
    if not (numbers and LOWEST_HZ <= fmin_hz < fmax_hz <= HIGHEST_HZ):
        raise UsageError(
            f"Cannot track from {fmin_hz!r} to {fmax_hz!r} Hz. Give a rising range within "
            f"{LOWEST_HZ:g} to {HIGHEST_HZ:g} Hz, such as {FMIN_HZ:g} to {FMAX_HZ:g}."
        )


def create(
    method: str,
    sample_rate: float,
    *,
    fmin_hz: float = FMIN_HZ,
    fmax_hz: float = FMAX_HZ,
    live: bool = True,
) -> "Estimator":
    """Build the estimator called `method`. The range ends early where the rate cannot carry it."""
    from seyir.dsp.pitch.estimator import Setup

    check(method, fmin_hz=fmin_hz, fmax_hz=fmax_hz)
    if not (isinstance(sample_rate, Real) and LOWEST_RATE <= sample_rate <= HIGHEST_RATE):
        raise UsageError(
            f"Cannot track audio at {sample_rate!r} Hz. "
            f"Use a sample rate from {LOWEST_RATE} to {HIGHEST_RATE}, such as 44100."
        )
    rate = float(sample_rate)
    top_hz = min(float(fmax_hz), 0.45 * rate)
    if fmin_hz >= top_hz:
        raise UsageError(f"Audio at {rate:g} Hz has no pitch above {top_hz:g} Hz. Lower the range.")
    module, name = METHODS[method].builder.rsplit(".", 1)
    build = getattr(import_module(f"seyir.dsp.pitch.{module}"), name)
    estimator: Estimator = build(
        Setup(sample_rate=rate, fmin_hz=float(fmin_hz), fmax_hz=top_hz, live=live)
    )
    return estimator
