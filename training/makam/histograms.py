"""Fitting the shipped histogram network, with the code behind `seyir train`."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seyir.dsp.frames import Floats
from seyir.dsp.recognition.features import Spectra
from seyir.dsp.recognition.learning.descent import BATCH, fit
from seyir.dsp.recognition.learning.examples import LabelledContour, make_examples
from seyir.dsp.recognition.network import Weights, average
from seyir.dsp.recognition.ticks import TICK_S
from seyir.dsp.tuning.commas import OCTAVE_COMMAS
from training.makam.corpus import contour
from training.makam.material import Material
from training.makam.performer import perform, vary

_PASSES = 4
_PERFORMED_SCORES = 4000
_TONIC_HZ = 220.0


class HistogramExamples(NamedTuple):
    """Spectra turned to their tonics. A source counts the material's tracks, then its scores."""

    spectra: Spectra
    labels: NDArray[np.intp]
    sources: NDArray[np.intp]


def describe_material(material: Material, *, seed: int) -> HistogramExamples:
    """Each track as it is and varied, and the scores performed, at several moments of each."""
    rng = np.random.default_rng(seed)
    parts = []

    def add(commas: Floats, label: int, source: int) -> None:
        f0_hz = np.nan_to_num(_TONIC_HZ * 2 ** (commas / OCTAVE_COMMAS))
        one = LabelledContour(contour(f0_hz, TICK_S), "", _TONIC_HZ)
        if np.count_nonzero(f0_hz) * TICK_S > 5:
            spectra = make_examples([one], passes=1, rng=rng).spectra
            parts.append((spectra, np.full(len(spectra), label), np.full(len(spectra), source)))

    for source, played in enumerate(material.played):
        add(played.commas, played.label, source)
        for variant in range(1, _PASSES):
            first = int(rng.uniform(0.03, 0.7) * len(played.commas)) if variant > 1 else 0
            add(vary(played.commas[first:], rng), played.label, source)
    times = np.maximum(np.rint(_PERFORMED_SCORES * material.score_odds()), 1).astype(np.intp)
    for index in np.repeat(np.arange(len(times)), times):
        written = material.written[index]
        first = int(max(rng.uniform(-0.7, 0.7), 0) * len(written.score.commas))
        line = vary(perform(written.score, written.karar, rng, first=first), rng)
        add(line, written.label, len(material.played) + index)
    return HistogramExamples(*map(np.concatenate, zip(*parts, strict=True)))


def fit_histograms(
    material: Material,
    examples: HistogramExamples,
    usable: NDArray[np.bool_],
    *,
    members: int,
    steps: int,
    written_share: float,
    seed: int,
) -> Weights:
    """The mean of several networks, taught on the `usable` examples, without priors.

    A track is never counted against a makam that only scores teach.
    """
    rng = np.random.default_rng(seed)
    count = len(material.makams)
    from_track = examples.sources < len(material.played)
    played, written = np.flatnonzero(usable & from_track), np.flatnonzero(usable & ~from_track)
    from_scores = round(written_share * BATCH)
    priors = np.empty((BATCH, count), np.float32)
    priors[:from_scores] = np.bincount(examples.labels[written], minlength=count) / len(written)
    priors[from_scores:] = (np.arange(count) < material.recorded) / material.recorded
    networks = []
    for _ in range(members):
        columns = (written, from_scores), (played, BATCH - from_scores)
        batches = np.hstack([rng.choice(pool, (steps, width)) for pool, width in columns])
        networks.append(
            fit(
                examples.spectra,
                examples.labels,
                batches,
                class_count=count,
                rng=rng,
                priors=priors,
            )
        )
    return average(networks)
