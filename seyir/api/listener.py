"""The live pipeline, for a program that brings its own sound."""

from dataclasses import dataclass

from numpy.typing import ArrayLike

from seyir.api import arguments
from seyir.api.arguments import FilePath, naming_arguments
from seyir.dsp.pitch import methods
from seyir.dsp.tuning.ahenks import DEFAULT_AHENK, find_ahenk
from seyir.streamer.live.pipeline import LivePipeline
from seyir.streamer.live.state import Now, Settings, SourceStatus
from seyir.streamer.live.tracking import warm_up
from seyir.tracker import as_mono

_STEP_S = 0.05  # a long block is heard as a microphone would bring it


@dataclass(frozen=True, kw_only=True)
class LiveState:
    """The present, as the page shows it. A field is None while the page shows nothing there.

    `f0_hz` is 0 in a rest. `confidence` is that of the best guess of the makam, shown or not.
    """

    time_s: float
    f0_hz: float
    perde: str | None
    makam: str | None
    tonic_hz: float | None
    confidence: float
    piece: str | None


def live_state(now: Now) -> LiveState:
    reading = now.reading
    return LiveState(
        time_s=now.time_s,
        f0_hz=now.f0_hz,
        perde=now.label.perde if now.label else None,
        makam=reading.makam,
        tonic_hz=reading.tonic_hz,
        confidence=reading.guess.confidence,
        piece=now.piece_name,
    )


class Listener:
    """The live pipeline, without a thread or a device: samples in, names out.

    `makam` and `tonic_hz` lock what is known, and `ahenk` gives the names until the karar is.
    Use a listener from one thread at a time.

    >>> samples, rate = soundfile.read("taksim.flac")
    >>> listener = seyir.Listener(rate)
    >>> for start in range(0, len(samples), 1024):
    ...     state = listener.push(samples[start : start + 1024])
    >>> round(state.tonic_hz, -1)
    330.0
    """

    @naming_arguments
    def __init__(
        self,
        sample_rate: float,
        *,
        method: str = "auto",
        makam: str | None = None,
        tonic_hz: float | None = None,
        ahenk: str | None = None,
        scores: FilePath | None = None,
        theory_only: bool = False,
    ) -> None:
        methods.create(method, sample_rate)  # refuses either now, and not in the first push
        settings = Settings(
            method=method,
            makam=makam,
            tonic_hz=arguments.checked_hz(tonic_hz, "tonic_hz"),
            ahenk=find_ahenk(str(ahenk or DEFAULT_AHENK)),
            ahenk_chosen=ahenk is not None,
            scores=arguments.optional_path(scores),
            theory_only=theory_only,
        )
        warm_up(settings, sample_rate)
        self._step = round(_STEP_S * sample_rate)
        self._pipeline = LivePipeline(settings, threaded=False)
        self._pipeline.begin(float(sample_rate))

    def push(self, samples: ArrayLike) -> LiveState:
        """Hear any number of mono samples, as `Tracker.push` takes them."""
        mono = as_mono(samples)
        for start in range(0, len(mono), self._step):
            self._pipeline.push(mono[start : start + self._step])
        return live_state(self._pipeline.now(SourceStatus()))
