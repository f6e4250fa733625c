"""A take in a few numbers, to set beside the other takes in its makam."""

import math
from dataclasses import dataclass
from datetime import datetime

from seyir.dsp.practice.report import Report


@dataclass(frozen=True, kw_only=True)
class Progress:
    """A take's point on the line of progress.

    `error_commas` is the notes' RMS distance from the middles of their bands.
    `offsets_commas` gives that distance, with its sign, for each well-used perde.
    """

    name: str
    when: datetime
    in_tune_share: float
    error_commas: float
    steadiness_commas: float
    offsets_commas: dict[str, float]


def progress_of(report: Report, name: str, when: datetime) -> Progress | None:
    """None for a take in which no note was held."""
    if report.in_tune_share is None:
        return None
    degrees = report.degrees
    held_s = sum(degree.time_s for degree in degrees)
    error = sum(d.time_s * (d.offset_commas**2 + d.scatter_commas**2) for d in degrees)
    wander = sum(d.time_s * d.steadiness_commas**2 for d in degrees)
    return Progress(
        name=name,
        when=when,
        in_tune_share=report.in_tune_share,
        error_commas=math.sqrt(error / held_s),
        steadiness_commas=math.sqrt(wander / held_s),
        offsets_commas={d.perde: d.offset_commas for d in degrees if d.well_used},
    )
