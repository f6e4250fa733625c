"""A take against a reference recording: where they agree, and where they differ most."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from seyir.dsp.frames import Floats, Frames
from seyir.dsp.practice import align
from seyir.dsp.practice.align import Indices, NoteCells
from seyir.dsp.practice.contour import weighted_median
from seyir.dsp.tuning.commas import OCTAVE_COMMAS, transpose, wrap_octave

CLOSE_COMMAS = 1.0
MOST_DIFFERENCES = 5

_BINS_PER_COMMA = 3
_MOST_TRANSPOSITIONS = 12
_PAIRS_TO_TRY = 600e6
_LEAST_DIFFERENCE = 0.5  # commas times seconds; what is smaller is mostly ornament
_APART_S = 1.0
_SAME_PIECE_FIT = 0.56


@dataclass(frozen=True, kw_only=True)
class Difference:
    """The take lies `commas` above the reference, which sounds `reference_hz` here."""

    take_start_s: float
    take_end_s: float
    reference_start_s: float
    reference_end_s: float
    commas: float
    reference_hz: float


@dataclass(frozen=True, kw_only=True, eq=False)
class Comparison:
    """`take_s` and `reference_s` are matching instants, over the stretch that both share.

    The take sounds `transposition_commas` above the reference, and `tempo_ratio` times as fast.
    With that taken out, the notes are a median `distance_commas` apart, and `close_share` of
    their time is within `CLOSE_COMMAS`. `fit` is 1 where all notes agree, and 0 where none does.
    """

    take_s: Floats
    reference_s: Floats
    transposition_commas: float
    tempo_ratio: float
    distance_commas: float
    close_share: float
    fit: float
    differences: tuple[Difference, ...]

    @property
    def same_piece(self) -> bool:
        return self.fit >= _SAME_PIECE_FIT

    def to_reference(self, time_s: float) -> float:
        return float(np.interp(time_s, self.take_s, self.reference_s))

    def to_take(self, time_s: float) -> float:
        return float(np.interp(time_s, self.reference_s, self.take_s))


def compare(take: Frames, reference: Frames) -> Comparison:
    """Align `take` with `reference`. Either may be only a part of the other."""
    ours, theirs = align.melody_of(take, "take"), align.melody_of(reference, "reference")
    trials = ((*_best_path(ours, theirs, shift), shift) for shift in _transpositions(ours, theirs))
    _, i, j, roughly = min(trials, key=lambda trial: trial[0])
    shift = align.transposition(ours.commas[i] - theirs.commas[j], roughly)
    apart = wrap_octave(ours.commas[i] - theirs.commas[j] - shift)
    (take_start_s, take_end_s), (reference_start_s, reference_end_s) = spans = (
        _share_out(ours, i),
        _share_out(theirs, j),
    )
    weight_s = (take_end_s - take_start_s + reference_end_s - reference_start_s) / 2
    # Within a pair of notes the path is arbitrary, so only its two ends are kept.
    changes = (np.diff(ours.commas[i]) != 0) | (np.diff(theirs.commas[j]) != 0)
    firsts, lasts = np.append(True, changes), np.append(changes, True)
    take_s, reference_s = (np.column_stack((a[firsts], b[lasts])).ravel() for a, b in spans)
    return Comparison(
        take_s=take_s,
        reference_s=reference_s,
        transposition_commas=shift,
        tempo_ratio=float(np.ptp(reference_s) / np.ptp(take_s)),
        distance_commas=weighted_median(np.abs(apart), weight_s),
        close_share=float(np.average(np.abs(apart) <= CLOSE_COMMAS, weights=weight_s)),
        fit=_fit(ours, theirs, i, j, apart),
        differences=_differences(ours, theirs, i, j, apart, weight_s),
    )


def _transpositions(ours: NoteCells, theirs: NoteCells) -> list[float]:
    """The intervals at which the two pitch-class histograms agree best."""
    bins = OCTAVE_COMMAS * _BINS_PER_COMMA
    first, second = (
        np.fft.rfft(np.histogram(melody.commas % OCTAVE_COMMAS, bins, (0, OCTAVE_COMMAS))[0])
        for melody in (ours, theirs)
    )
    blur = np.exp(-2 * (np.pi * 0.7 * np.arange(len(first)) / OCTAVE_COMMAS) ** 2)
    agreement = np.fft.irfft(first * second.conj() * blur, bins)
    peaks = np.flatnonzero(agreement >= np.maximum(np.roll(agreement, 1), np.roll(agreement, -1)))
    affordable = int(_PAIRS_TO_TRY / len(ours.commas) / len(theirs.commas))
    best = peaks[np.argsort(-agreement[peaks])][: min(max(affordable, 3), _MOST_TRANSPOSITIONS)]
    return [peak / _BINS_PER_COMMA for peak in best.tolist()]


def _best_path(ours: NoteCells, theirs: NoteCells, shift: float) -> tuple[float, Indices, Indices]:
    warping = align.warp(ours.commas - shift, theirs.commas)
    i, j = int(warping.first_ends.argmin()), int(warping.second_ends.argmin())
    if warping.first_ends[i] < warping.second_ends[j]:
        return warping.first_ends[i], *warping.path(i, len(theirs.commas) - 1)
    return warping.second_ends[j], *warping.path(len(ours.commas) - 1, j)


def _share_out(melody: NoteCells, cells: Indices) -> tuple[Floats, Floats]:
    """When each pair starts and ends. Pairs that have a cell in common divide its time."""
    pair_s = melody.duration_s[cells] / np.bincount(cells)[cells]
    start_s = melody.start_s[cells] + pair_s * (
        np.arange(len(cells)) - np.searchsorted(cells, cells)
    )
    return start_s, start_s + pair_s


def _fit(ours: NoteCells, theirs: NoteCells, i: Indices, j: Indices, apart: Floats) -> float:
    """The agreement over the melody that is better covered, where what is left out counts as 0."""
    covered = max((np.ptp(i) + 1) / len(ours.commas), (np.ptp(j) + 1) / len(theirs.commas))
    return float(covered * (1 - align.mismatch(apart).mean()))


def _differences(
    ours: NoteCells, theirs: NoteCells, i: Indices, j: Indices, apart: Floats, weight_s: Floats
) -> tuple[Difference, ...]:
    """Stretches with one interval between the two, ranked by its size times their length."""
    leaps = np.abs(np.diff(apart)) > CLOSE_COMMAS
    leaps |= np.abs(np.diff(theirs.commas[j])) > 2 * CLOSE_COMMAS
    ranked = []
    for start, end in pairwise([0, *(np.flatnonzero(leaps) + 1).tolist(), len(apart)]):
        length_s = weight_s[start:end].sum()
        commas = float(np.average(apart[start:end], weights=weight_s[start:end]))
        size = min(abs(commas), align.OTHER_NOTE_COMMAS) * length_s
        if abs(commas) > CLOSE_COMMAS and size >= _LEAST_DIFFERENCE:
            difference = Difference(
                take_start_s=float(ours.start_s[i[start]]),
                take_end_s=float(ours.end_s[i[end - 1]]),
                reference_start_s=float(theirs.start_s[j[start]]),
                reference_end_s=float(theirs.end_s[j[end - 1]]),
                commas=commas,
                reference_hz=transpose(1.0, theirs.commas[j[(start + end) // 2]]),
            )
            ranked.append((size, difference))
    chosen: list[Difference] = []
    for _, place in sorted(ranked, key=lambda entry: -entry[0]):
        if len(chosen) < MOST_DIFFERENCES and all(
            max(place.take_start_s - other.take_end_s, other.take_start_s - place.take_end_s)
            > _APART_S
            for other in chosen
        ):
            chosen.append(place)
    return tuple(chosen)
