"""A calibrated model: several networks, each of which leaves out a fold and is tried on it."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seyir.dsp.recognition.learning.descent import BATCH, fit
from seyir.dsp.recognition.learning.examples import (
    Examples,
    LabelledContour,
    make_examples,
    remember,
)
from seyir.dsp.recognition.learning.folds import assign_folds
from seyir.dsp.recognition.model import Model, score
from seyir.dsp.recognition.network import Singles, average
from seyir.dsp.recognition.scorer import SAME_TONIC
from seyir.dsp.recognition.ticks import to_commas
from seyir.dsp.tuning.commas import OCTAVE_COMMAS
from seyir.dsp.tuning.makams import MAKAMS

MEMBERS = 6

_SCORES_SHARE = 0.25
_MOST_STEPS = 1400
_MOST_TRIALS = 400  # for each member


class Corpus(NamedTuple):
    """A set of performances, and the examples made from them."""

    performances: Sequence[LabelledContour]
    examples: Examples


class Trained(NamedTuple):
    """A model, and how many of `tried` performances were `right` while held out of training."""

    model: Model
    tried: int
    right: int


def prepare(performances: Sequence[LabelledContour], *, seed: int, passes: int = 0) -> Corpus:
    """Make the examples. By default a small corpus is varied more often than a large one."""
    passes = passes or int(np.clip(3200 // len(performances), 4, 16))
    examples = make_examples(performances, passes=passes, rng=np.random.default_rng(seed))
    return Corpus(performances, examples)


def train(
    corpus: Corpus,
    *,
    seed: int,
    chosen: Sequence[int] | None = None,
    scores: Corpus | None = None,
    on_member: Callable[[], object] = lambda: None,
) -> Trained:
    """Learn from the `chosen` performances (by default, all).

    `scores` are written pieces, which fill a share of each batch and are never tried on.
    """
    rng = np.random.default_rng(seed)
    chosen = range(len(corpus.performances)) if chosen is None else chosen
    performances = [corpus.performances[index] for index in chosen]
    makams = sorted({performance.makam for performance in performances})
    folds = np.full(len(corpus.performances), -1)
    folds[list(chosen)] = assign_folds(performances, MEMBERS, rng)
    examples = corpus.examples
    usable, fold = np.isin(examples.source, chosen), folds[examples.source]
    spectra, classes = examples.spectra, _classes(corpus, makams)
    written = np.arange(len(scores.examples.source) if scores else 0) + len(spectra)
    if scores:
        spectra = np.concatenate((spectra, scores.examples.spectra))
        classes = np.concatenate((classes, _classes(scores, makams)))
    steps = int(np.clip(6 * usable.sum() // BATCH, 150, _MOST_STEPS))
    from_scores = round(_SCORES_SHARE * BATCH) if scores else 0
    members, trials, trial_scores = [], [], []
    for member in range(MEMBERS):
        heard = np.flatnonzero(usable & (fold != member))
        batches = _draw(heard, classes, (steps, BATCH - from_scores), rng)
        if scores:
            batches = np.hstack((batches, _draw(written, classes, (steps, from_scores), rng)))
        members.append(fit(spectra, classes, batches, class_count=len(makams), rng=rng))
        unheard = rng.permutation(np.flatnonzero(fold == member))
        whole = examples.whole[unheard]
        trials.append(np.concatenate((unheard[whole], unheard[~whole][:_MOST_TRIALS])))
        trial_scores += [score(members[-1], spectra[[trial]])[0] for trial in trials[-1]]
        on_member()
    tried = np.concatenate(trials)
    results = np.reshape(trial_scores, (len(tried), len(makams), len(SAME_TONIC)))
    sharpness = calibrate(results, classes[tried])
    weights = average(members)
    weights = weights._replace(
        output=weights.output * sharpness, output_bias=weights.output_bias * sharpness
    )
    whole = examples.whole[tried]
    makam, tonic = np.divmod([result.argmax() for result in results[whole]], len(SAME_TONIC))
    right = (makam == classes[tried][whole]) & (SAME_TONIC[0, tonic.astype(np.intp)] > 0)
    centres = {makam: _centre_commas(makam, performances) for makam in makams}
    return Trained(Model(centres, weights), len(right), int(right.sum()))


def calibrate(
    scores: Singles, classes: NDArray[np.intp], *, span: tuple[float, float] = (0.3, 2.0)
) -> float:
    """The factor on unheard examples' scores under which their true answers are likeliest.

    Scores are examples x makams x tonics, with the true tonic at 0. With none, it is the least.
    """
    scores = scores - scores.max(axis=(1, 2), keepdims=True)
    true = scores[np.arange(len(scores)), classes][:, SAME_TONIC[0] > 0]

    def loss(factor: float) -> float:
        total = np.exp(np.maximum(factor * scores, -30)).sum(axis=(1, 2))
        return -float(np.log(np.exp(factor * true).sum(axis=1) / total + 1e-3).sum())

    return float(min(np.geomspace(*span, 24).tolist(), key=loss))


def _classes(corpus: Corpus, makams: list[str]) -> NDArray[np.intp]:
    index = {makam: number for number, makam in enumerate(makams)}
    classes = np.array([index.get(one.makam, -1) for one in corpus.performances], np.intp)
    return classes[corpus.examples.source]


def _draw(
    pool: NDArray[np.intp],
    classes: NDArray[np.intp],
    shape: tuple[int, int],
    rng: np.random.Generator,
) -> NDArray[np.intp]:
    """Examples at random, each makam as often as another."""
    pool = pool[classes[pool] >= 0]
    odds = 1 / np.bincount(classes[pool])[classes[pool]]
    return rng.choice(pool, shape, p=odds / odds.sum())


def _centre_commas(makam: str, performances: Sequence[LabelledContour]) -> float:
    """From the theory table, or else as the labelled tonics suggest."""
    if makam in MAKAMS:
        return MAKAMS[makam].centre_commas
    heights = [
        next(remember(one.frames, [(np.inf, True)])).median_commas() - to_commas(one.tonic_hz)
        for one in performances
        if one.makam == makam
    ]
    # A label's octave may be wrong, so it is taken to lie below most of the melody.
    return float(np.median((np.array(heights) + 9) % OCTAVE_COMMAS - 9))
