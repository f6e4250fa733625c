"""The contour of a recording, the name of a pitch, and the accuracy of a contour."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from seyir.api import arguments
from seyir.api.arguments import Music, naming_arguments
from seyir.dsp.errors import UsageError
from seyir.dsp.frames import Frames, join
from seyir.dsp.pitch import methods
from seyir.dsp.tuning.ahenks import DEFAULT_AHENK, find_ahenk
from seyir.dsp.tuning.labels import label
from seyir.dsp.tuning.tunings import AEU
from seyir.streamer.analysis.offline import load_contour
from seyir.streamer.takes import is_take, open_take

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


class Contour(Frames):
    """A pitch contour: a named tuple of the equally long arrays `time_s`, `f0_hz`, `confidence`.

    `f0_hz` is 0 where nothing sounds.
    """

    __slots__ = ()

    def figure(self) -> "Figure":
        """The pitch over time, as a Plotly figure."""
        f0_hz = np.where(self.f0_hz > 0, self.f0_hz, np.nan)
        return themed_figure(
            {
                "data": [{"type": "scatter", "mode": "lines", "x": self.time_s, "y": f0_hz}],
                "layout": {"xaxis": {"title": "s"}, "yaxis": {"title": "Hz", "type": "log"}},
            }
        )


def themed_figure(figure: dict[str, Any]) -> "Figure":
    """On the page's background, since a notebook's may be white."""
    from plotly.graph_objects import Figure

    from seyir.dashboard.palette import COLOURS

    theme = {"template": "plotly_dark", "colorway": [COLOURS["text"]]}
    theme |= dict.fromkeys(("paper_bgcolor", "plot_bgcolor"), COLOURS["panel"])
    return Figure(figure["data"], figure["layout"] | theme)


@naming_arguments
def track(
    music: Music,
    sample_rate: float | None = None,
    *,
    method: str = "auto",
    fmin_hz: float = methods.FMIN_HZ,
    fmax_hz: float = methods.FMAX_HZ,
    channel: int | None = None,
    hop_s: float | None = None,
) -> Contour:
    """The contour of a whole recording, as `seyir track` writes it.

    `music` is a path (audio, a pitch table or a take), samples at `sample_rate`, or a contour.
    `channel` picks one of a file's, from 1. `hop_s` parts the rows of a table that has no times.

    >>> contour = seyir.track("taksim.flac")
    >>> round(float(contour.time_s[-1]))
    49
    >>> figure = contour.figure()
    """
    hop_s = None if hop_s is None else arguments.checked(hop_s, "hop_s", 0.0001, 0.5)
    found = arguments.as_input(music, sample_rate, "music")
    if isinstance(found, Frames):
        return Contour(*found)
    limits: dict[str, Any] = {"fmin_hz": fmin_hz, "fmax_hz": fmax_hz}
    if isinstance(found, Path):
        path = open_take(found).audio_path if is_take(found) else found
        return Contour(*load_contour(path, hop_s=hop_s, method=method, channel=channel, **limits))
    if channel is not None:
        raise UsageError("channel is for files. Pass one channel, such as samples[:, 0].")
    estimator = methods.create(method, sample_rate or 0, live=False, **limits)
    size = 4 * round(sample_rate or 0)
    parts = [estimator.push(found[start : start + size]) for start in range(0, len(found), size)]
    return Contour(*join([*parts, estimator.flush()]))


def contour_of(music: Music, sample_rate: float | None, name: str) -> Contour:
    """`track`, for the argument called `name`."""
    return track(arguments.as_input(music, sample_rate, name), sample_rate)


@dataclass(frozen=True)
class Perde:
    """The name of a pitch, which lies `offset_commas` above the written perde."""

    name: str
    offset_commas: float


@naming_arguments
def perde(
    hz: float,
    *,
    makam: str | None = None,
    tonic_hz: float | None = None,
    ahenk: str = DEFAULT_AHENK,
) -> Perde:
    """The perde nearest to `hz`. A makam's own degrees are preferred.

    A perde is relative: `tonic_hz` places the makam's karar, and without it `ahenk` does.

    >>> seyir.perde(440).name
    'Nevâ'
    >>> seyir.perde(440, ahenk="Mansur").name
    'Dügâh'
    >>> second = seyir.perde(240, makam="Uşşak", tonic_hz=220)
    >>> second.name, round(second.offset_commas, 1)
    ('Segâh', -1.3)
    """
    grid = AEU.grid(
        makam=arguments.makam_slug(makam),
        tonic_hz=arguments.checked_hz(tonic_hz, "tonic_hz"),
        ahenk=find_ahenk(str(ahenk)),
    )
    named = label(arguments.checked(hz, "hz", methods.LOWEST_HZ, methods.HIGHEST_HZ), grid)
    return Perde(named.perde, named.offset_commas)


@dataclass(frozen=True, kw_only=True)
class Accuracy:
    """The MIREX melody measures as shares of 1, and the error where both contours are voiced."""

    voicing_recall: float
    voicing_false_alarm: float
    raw_pitch_accuracy: float
    raw_chroma_accuracy: float
    overall_accuracy: float
    mean_relative_error: float | None
    median_error_cents: float | None


@naming_arguments
def evaluate(
    estimate: Music,
    reference: Music,
    sample_rate: float | None = None,
    *,
    tolerance_cents: float = 50.0,
) -> Accuracy:
    """How well `estimate` agrees with `reference`, as `seyir evaluate` scores it.

    >>> quick = seyir.track("taksim.flac", method="yin")
    >>> seyir.evaluate(quick, "taksim.flac").raw_pitch_accuracy > 0.9
    True
    """
    from seyir.dsp import evaluation  # mir_eval takes a second to import

    tolerance_cents = arguments.checked(tolerance_cents, "tolerance_cents", 0.01, 600)
    scores: dict[str, Any] = evaluation.evaluate(
        contour_of(estimate, sample_rate, "estimate"),
        contour_of(reference, sample_rate, "reference"),
        tolerance_cents=tolerance_cents,
    )
    return Accuracy(**scores)
