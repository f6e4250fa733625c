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
    score = scale({6.5: 1.2, 13: 2.0, 22: -1.4, 44: -1.7})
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
    tones = [(22, 4), (None, 0.5), (22, 4)]
    assert fixes(tones, vibrato_hz=1, vibrato_commas=1.3) == [("unsteady", "Nevâ")]
    assert fixes(tones[:1], vibrato_hz=1, vibrato_commas=1.3) == []


@pytest.mark.parametrize(("rate_hz", "depth"), [(2.9, 1.3), (4, 3), (6, 4)])
def test_no_vibrato_is_a_fault(rate_hz, depth):
    assert fixes(scale(note_s=4), vibrato_hz=rate_hz, vibrato_commas=depth) == []


@pytest.mark.parametrize("missed", [[(15, 3)], [(15, 0.3)] * 3, [(15, 0.16)] * 12])
def test_a_fix_needs_enough_held_notes(missed):
    score = [part for note in missed for part in (note, (22, 1), (0, 1))]
    assert report(score).degrees[1].verdict == "sharp"
    assert fixes(score) == []


def test_a_departure_that_masters_make_is_no_fix():
    result = report(scale({22: 0.9}) * 3)
    assert (result.degrees[3].verdict, result.fixes) == ("sharp", ())


def test_the_second_may_fall_lower_than_it_rises():
    assert fixes([(0, 0.5), (7, 0.5), (13, 0.5), (5.2, 0.5)] * 5) == []


def test_where_no_master_was_measured_only_the_pillars_are_held_to_the_theory():
    grid = AEU.grid(makam="isfahan", tonic_hz=KARAR_HZ)
    result = assess(find_notes(play(scale({22: -1.4}))), grid, duration_s=0)
    assert [(fix.kind, fix.degree.perde) for fix in result.fixes] == [("flat", "Nevâ")]


def test_a_perde_is_one_fix_in_all_its_octaves():
    score = [(c, 0.5) for c in (0, 14.7, 22, 31, 53, 67.7, 75, 44)] * 3
    assert [kind for kind, _ in fixes(score)] == ["sharp"]


@pytest.mark.parametrize("drift", [-4, 3])
def test_a_drift_is_followed_and_hides_no_fault(drift):
    score = tune(120)
    for off, expected in ((0, []), (1.7, [("sharp", "Çargâh")])):
        sung = [(c + off * (c == 13) + drift * at / 120, s) for at, (c, s) in enumerate(score)]
        assert fixes(sung) == expected
        assert report(sung).drift_commas == pytest.approx(drift, abs=0.6)
    assert report(score).drift_commas == 0


def test_a_perde_outside_the_makam():
    score = [(0, 1), (4, 1), (13, 1), (4, 1)]
    assert fixes(score) == [("outside", "Kürdî")]
    result = report(score)
    assert (result.degrees[1].verdict, round(result.in_tune_share, 1)) == ("outside", 0.5)


def test_a_perde_that_strays_into_its_neighbour_is_the_one_named():
    grid = AEU.grid(makam="suzinak", tonic_hz=KARAR_HZ)
    fifths = [33.0] * 4 + [34.0] * 9
    score = [(c, 0.5) for high in (*fifths, 36, 36, 36) for c in (high, 22, 17, 0)]
    result = assess(find_notes(play(score)), grid, duration_s=0)
    assert [(fix.kind, fix.degree.perde) for fix in result.fixes] == [("sharp", "Nevâ")]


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
