"""How well a contour agrees with a reference, at the reference's instants."""

import warnings

import numpy as np
from mir_eval import melody

from seyir.dsp.errors import SeyirError
from seyir.dsp.frames import Frames


def evaluate(
    estimate: Frames, reference: Frames, *, tolerance_cents: float = 50.0
) -> dict[str, float | None]:
    """The MIREX melody measures, as shares of 1, and two measures of the error's size.

    Those two are over the frames that are voiced in both, and None if there are none. The mean
    relative error is the mean of |f - f_ref| / f_ref.
    """
    if len(reference.time_s) < 2:
        raise SeyirError("The reference has no frames to score against.")
    if len(estimate.time_s) < 2:
        estimate = reference._replace(f0_hz=np.zeros_like(reference.f0_hz))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # mir_eval objects to rounded times, and to silence
        frames = reference_voiced, reference_cents, voiced, cents = melody.to_cent_voicing(
            reference.time_s, reference.f0_hz, estimate.time_s, estimate.f0_hz
        )
        recall, false_alarm = melody.voicing_measures(reference_voiced, voiced)
        error_cents = (cents - reference_cents)[(reference_voiced > 0) & (voiced > 0)]
        heard = len(error_cents) > 0
        return {
            "voicing_recall": float(recall),
            "voicing_false_alarm": float(false_alarm),
            "raw_pitch_accuracy": float(melody.raw_pitch_accuracy(*frames, tolerance_cents)),
            "raw_chroma_accuracy": float(melody.raw_chroma_accuracy(*frames, tolerance_cents)),
            "overall_accuracy": float(melody.overall_accuracy(*frames, tolerance_cents)),
            "mean_relative_error": (
                float(np.abs(2 ** (error_cents / 1200) - 1).mean()) if heard else None
            ),
            "median_error_cents": float(np.median(np.abs(error_cents))) if heard else None,
        }
