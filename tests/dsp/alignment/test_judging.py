import pytest

from seyir.dsp.alignment.judging import Judgement, judge_take
from tests.support.melodies import play
from tests.support.repertoire import DEGREES, at_tempo, piece, sagging, score_of, seconds_of

NOTES = piece(0, 60)
SCORE = score_of(NOTES)
LONG = [at for at, (_, seconds) in enumerate(NOTES) if seconds >= 0.6 and 2 < at < 57]


def faults(sung, score=SCORE, *, sag=0, **options):
    frames = sagging(play(sung, karar_hz=300, vibrato_commas=1.0), sag)
    judgement = judge_take(frames, score, theory_only=True, **options)
    assert judgement.matched_share > 0.9
    return {n.note: n.verdict for n in judgement.notes if n.verdict not in ("in tune", "passing")}


def with_note(at, *instead):
    return [*NOTES[:at], *instead, *NOTES[at + 1 :]]


@pytest.mark.parametrize(("tempo", "sag"), [(1, 0), (0.6, 0), (1.3, 0), (1, 3)])
def test_a_faithful_take_has_no_fault(tempo, sag):
    assert faults(at_tempo(NOTES, tempo), sag=sag) == {}


@pytest.mark.parametrize(("off", "verdict"), [(1.6, "sharp"), (-1.6, "flat")])
def test_a_note_out_of_tune_is_named_with_its_way(off, verdict):
    commas, seconds = NOTES[LONG[5]]
    assert faults(with_note(LONG[5], (commas + off, seconds))) == {LONG[5]: verdict}


@pytest.mark.parametrize("at", LONG[::4])
def test_a_note_on_the_next_degree_is_wrong(at):
    commas, seconds = NOTES[at]
    moved = DEGREES[DEGREES.index(commas) + (1 if commas < 53 else -1)]
    assert faults(with_note(at, (moved, seconds))) == {at: "wrong"}


def test_ornaments_are_not_wrong_notes():
    ornamented = []
    for commas, seconds in NOTES:
        turn = [(commas + 9, 0.09), (commas, 0.08), (commas - 5, 0.08)] if seconds > 0.5 else []
        ornamented += [*turn, (commas, seconds - 0.25 * bool(turn))]
    assert faults(ornamented) == {}


def test_a_silent_note_is_left_out_but_a_skipped_section_was_not_attempted():
    assert faults(with_note(LONG[5], (None, NOTES[LONG[5]][1]))) == {LONG[5]: "left out"}
    assert faults([*NOTES[:20], *NOTES[40:]]) == {}


def test_a_singer_may_leave_the_saz_its_notes():
    song = score_of(NOTES, {0: "gel", 20: "SAZ", 23: "yâr"})
    for commas in (None, NOTES[19][0]):
        assert faults([*NOTES[:20], (commas, seconds_of(NOTES[20:23])), *NOTES[23:]], song) == {}


def test_a_right_note_that_is_cut_short_is_not_wrong():
    at = next(at for at in LONG if NOTES[at][1] == 1)
    assert faults(with_note(at, (NOTES[at][0], 0.25))) == {}
    assert faults([(NOTES[at][0], 0.15), *NOTES[at + 1 :]]) == {}


def test_a_given_karar_is_the_standard():
    found = faults(NOTES[10:30], karar_hz=150 * 2 ** (-1.5 / 53), notes=range(10, 30))
    assert set(found.values()) == {"sharp"}
    assert set(found) >= {at for at in LONG if 10 <= at < 30}


@pytest.mark.parametrize("notes", [[(None, 3)], [(0, 0.2)]])
def test_too_little_sound_is_not_judged(notes):
    assert judge_take(play(notes), SCORE) == Judgement()
