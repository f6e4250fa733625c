import pytest

from seyir.dsp.practice.degrees import karar_octave
from seyir.dsp.practice.notes import find_notes
from seyir.dsp.practice.report import assess
from seyir.dsp.tuning.tunings import AEU
from tests.support.melodies import KARAR_HZ, USSAK, play, scale, tune

GRID = AEU.grid(makam="ussak", tonic_hz=KARAR_HZ)


def report(score, *, theory_only=False, **manner):
    return assess(find_notes(play(score, **manner)), GRID, duration_s=0, theory_only=theory_only)


def fixes(score, **options):
    return [(fix.kind, fix.degree.perde) for fix in report(score, **options).fixes]


def test_playing_as_the_masters_do_leaves_nothing_to_fix():
    result = report(scale(), vibrato_commas=1.5)
    assert [d.written_commas for d in result.degrees] == [0, 8, 13, 22, 31, 35, 44, 53]
    assert (result.fixes, result.in_tune_share, result.measured) == ((), 1, True)
    neva = result.degrees[3]
    assert (neva.perde, neva.time_s) == ("Nevâ", pytest.approx(2, abs=0.4))
    assert (neva.vibrato_hz, neva.vibrato_commas) == pytest.approx((5.5, 1.5), rel=0.05)


def test_the_theory_alone_calls_the_masters_second_flat():
    assert fixes(scale(), theory_only=True) == [("flat", "Segâh")]


def test_the_three_worst_come_first():
    score = scale({6.5: 1.1, 13: 2.0, 22: -1.2, 44: -1.7})
    assert fixes(score) == [("sharp", "Çargâh"), ("flat", "Gerdâniye"), ("flat", "Nevâ")]
    example = report(score).fixes[0].example
    assert score[int(example.start_s + 0.5)][0] == 15


def test_ornaments_do_not_move_a_centre():
    ornate = [part for c, s in scale() for part in ((c + 5, 0.06), (c - 2, 0.05), (c, s))]
    played = [degree.played_commas for degree in report(ornate, glide_s=0.04).degrees]
    assert played == pytest.approx(USSAK, abs=0.05)


def test_a_degree_that_is_missed_from_one_side():
    score = [(13, 0.5), (20.8, 0.5), (31, 0.5), (22.2, 0.5)] * 4
    neva = report(score).degrees[1]
    assert (neva.rising_commas, neva.falling_commas) == pytest.approx((20.8, 22.2), abs=0.05)
    assert fixes(score) == [("rising", "Nevâ")]


def test_a_degree_that_lands_anywhere():
    score = [part for off in (-1.5, 1.5, 0, 1.4, -1.4) for part in ((0, 0.5), (22 + off, 0.5))]
    assert fixes(score) == [("scatter", "Nevâ")]


def test_a_wandering_long_tone():
    assert fixes([(22, 4)], vibrato_hz=1, vibrato_commas=1.3) == [("unsteady", "Nevâ")]


def test_a_perde_outside_the_makam():
    assert fixes([(0, 1), (4, 2), (13, 1)]) == [("outside", "Kürdî")]


def test_an_instrument_that_is_tuned_high_is_one_fault():
    (fix,) = report(scale(dict.fromkeys(USSAK, 1.3))).fixes
    assert (fix.kind, fix.amount_commas) == ("all sharp", pytest.approx(1.3, abs=0.2))


@pytest.mark.parametrize("octaves", [-2, -1, 0, 1, 2])
@pytest.mark.parametrize("score", [scale(), [*tune(40), (0, 1)], [(53, 3), (62, 2), (0, 1)]])
def test_the_melody_finds_the_octave_of_the_karar(score, octaves):
    assert karar_octave(find_notes(play(score)), KARAR_HZ / 2**octaves) == octaves


@pytest.mark.parametrize("score", [[(-9, 2)], [(-22, 1), (-13, 1), (0, 1)], [(44, 1), (53, 3)]])
def test_an_exercise_in_one_register_leaves_the_karar_where_it_is(score):
    assert karar_octave(find_notes(play(score)), KARAR_HZ) == 0
