import numpy as np
import pytest

from seyir.dsp.errors import SeyirError
from seyir.dsp.frames import NO_FRAMES
from seyir.dsp.practice.compare import compare
from seyir.dsp.practice.search import find_phrase
from tests.support.melodies import KARAR_HZ, play, tune
from tests.support.repertoire import sagging, seconds_of

TUNE = tune(80)
REFERENCE = play(TUNE, vibrato_commas=0.8)
PHRASE = [(22, 0.5), (44, 0.3), (35, 0.3), (13, 0.6), (31, 0.4), (0, 0.8)]


def middles_s(score):
    seconds = np.array([seconds for _, seconds in score])
    return np.cumsum(seconds) - seconds / 2


@pytest.mark.parametrize(
    ("tempo", "shift"), [(1, 0), (0.4, 17.4), (1.7, -53), (0.8, 84), (1, 26.5)]
)
def test_tempo_ahenk_and_octave_do_not_matter(tempo, shift):
    rubato = np.random.default_rng(1).uniform(0.75, 1.3, len(TUNE))
    score = [(c, s * r / tempo) for (c, s), r in zip(TUNE, rubato, strict=True)]
    result = compare(play(score, karar_hz=KARAR_HZ * 2 ** (shift / 53)), REFERENCE)
    assert result.transposition_commas == pytest.approx(shift, abs=0.1)
    assert result.tempo_ratio == pytest.approx(tempo, rel=0.06)
    assert (result.same_piece, result.differences) == (True, ())
    assert [result.to_reference(t) for t in middles_s(score)] == pytest.approx(
        middles_s(TUNE), abs=0.2
    )
    assert result.to_take(result.to_reference(5.0)) == pytest.approx(5.0, abs=0.01)


@pytest.mark.parametrize(("at", "off"), [(0, 9), (20, 1.6), (41, -2.5), (60, 4), (79, 8)])
def test_a_faulty_note_is_pointed_at(at, off):
    right = [(c, 1.0 if i == at else s) for i, (c, s) in enumerate(TUNE)]
    wrong = [(c + off * (i == at), 1.3 * s) for i, (c, s) in enumerate(right)]
    (place,) = compare(play(wrong, karar_hz=170, glide_s=0.12), play(right)).differences
    assert place.commas == pytest.approx(off, abs=0.2)
    assert place.take_start_s < middles_s(wrong)[at] < place.take_end_s
    assert place.reference_start_s < middles_s(right)[at] < place.reference_end_s


def test_either_may_be_a_part_of_the_other():
    part = play([(None, 3), *TUNE[30:55]], karar_hz=300)
    within_s = middles_s(TUNE)[40]
    part_s = 3 + middles_s(TUNE[30:55])[10]
    assert compare(part, REFERENCE).to_reference(part_s) == pytest.approx(within_s, abs=0.2)
    assert compare(REFERENCE, part).to_reference(within_s) == pytest.approx(part_s, abs=0.2)


def test_a_skipped_and_a_repeated_section_are_matched_and_counted():
    result = compare(play([*TUNE[:25], *TUNE[:25], *TUNE[55:]], karar_hz=170), REFERENCE)
    starts_s = [passage.reference_start_s for passage in result.passages]
    assert starts_s == pytest.approx([0, 0, seconds_of(TUNE[:55])], abs=1)
    assert (result.same_piece, result.differences) == (True, ())
    assert result.take_share > 0.95
    skipped = seconds_of(TUNE[25:55]) / seconds_of(TUNE)
    assert result.reference_share == pytest.approx(1 - skipped, abs=0.05)


def test_drift_is_told_once_and_is_no_difference():
    result = compare(sagging(play(TUNE, karar_hz=170), 4), sagging(REFERENCE, -1))
    assert result.drift_commas == pytest.approx(-5, abs=0.6)
    (passage,) = result.passages
    assert passage.take_s == pytest.approx(passage.reference_s, abs=0.3)
    sunk = 53 * np.log2(170 / KARAR_HZ) - 5 * passage.take_s / seconds_of(TUNE)
    assert passage.shift_commas == pytest.approx(sunk, abs=0.4)
    assert (result.same_piece, result.differences) == (True, ())


def test_another_piece_is_called_so():
    other = tune(80, seed=5, degrees=(0, 9, 17, 22, 31, 40, 48, 53))
    np.random.default_rng(0).shuffle(other)
    assert not compare(play(other), REFERENCE).same_piece


def test_silence_cannot_be_aligned():
    with pytest.raises(SeyirError, match="no melody in the reference"):
        compare(REFERENCE, NO_FRAMES)


def test_a_phrase_is_found_slower_and_on_another_pitch():
    slower, higher = [(c, 1.8 * s) for c, s in PHRASE], [(c + 9, s) for c, s in PHRASE]
    score = [*PHRASE, *TUNE[1:20], *higher, *TUNE[20:40], *slower, *TUNE[41:60]]
    starts_s = np.cumsum([0] + [seconds for _, seconds in score])
    first, second = find_phrase(play(score), 0, starts_s[6])
    assert (first.start_s, first.end_s) == pytest.approx(starts_s[[51, 57]], abs=0.5)
    assert (second.start_s, second.end_s) == pytest.approx(starts_s[[25, 31]], abs=0.5)
    assert (first.transposition_commas, second.transposition_commas) == pytest.approx(
        (0, 9), abs=0.1
    )


def test_a_phrase_is_found_in_another_recording_only_if_it_is_there():
    phrase = play(PHRASE, karar_hz=150)
    (match,) = find_phrase(phrase, 0, 3, within=play([*TUNE[:10], *PHRASE, *TUNE[10:20]]))
    assert match.start_s == pytest.approx(sum(seconds for _, seconds in TUNE[:10]), abs=0.4)
    assert find_phrase(phrase, 0, 3, within=REFERENCE) == []


@pytest.mark.parametrize(
    ("span_s", "cause"), [((0, 0.2), "at least 3"), ((0, 90), "at most"), ((99, 100), "no melody")]
)
def test_a_selection_must_be_a_phrase(span_s, cause):
    with pytest.raises(SeyirError, match=cause):
        find_phrase(REFERENCE, *span_s)
