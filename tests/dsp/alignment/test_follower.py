import numpy as np
import pytest

from seyir.dsp.alignment.follower import ScoreFollower
from seyir.dsp.frames import NO_FRAMES, between
from tests.support.melodies import play
from tests.support.repertoire import at_tempo, note_by_note, piece, sagging, score_of, seconds_of

NOTES = piece(0)
SCORE = score_of(NOTES)
PAUSE = [(None, 6.0)]


def places(notes, follower=None, *, karar_hz=220.0, sag=0):
    """The place during each note."""
    follower = follower or ScoreFollower(SCORE)
    frames = sagging(play(notes, karar_hz=karar_hz, vibrato_commas=0.8), sag)
    return [follower.push(part) for part in note_by_note(frames, notes)]


def share_right(found, first):
    return np.mean([bool(at) and at.note == note for note, at in enumerate(found, first)])


@pytest.mark.parametrize(("tempo", "karar_hz"), [(1, 220), (0.55, 131), (1.5, 587)])
def test_any_tempo_and_ahenk_is_followed(tempo, karar_hz):
    found = places(at_tempo(NOTES[:90], tempo), karar_hz=karar_hz)
    assert share_right(found[8:], 8) > 0.85
    assert found[-1].rast_hz == pytest.approx(karar_hz * 2 ** (-9 / 53), rel=0.004)
    assert found[-1].tempo == pytest.approx(tempo, rel=0.15)


def test_a_singer_who_sags_is_followed_down():
    found = places(NOTES, sag=5)
    assert share_right(found[8:], 8) > 0.95
    assert found[-1].rast_hz == pytest.approx(220 * 2 ** (-14 / 53), rel=0.012)


@pytest.mark.parametrize(
    ("gap", "resume"),
    [([], 0), ([], 90), ([], 38), ([], 73), (PAUSE, 45), (PAUSE, 39)],
    ids=["repeat", "skip", "back", "anywhere", "pause", "try again"],
)
def test_the_place_is_found_within_four_seconds_of_a_jump(gap, resume):
    after = NOTES[resume : resume + 25]
    found = places([*NOTES[:45], *gap, *after])[-len(after) :]
    late = int(np.searchsorted(np.cumsum([seconds for _, seconds in after]), 4))
    assert share_right(found[late:], resume + late) > 0.9


def test_the_cursor_waits_through_a_pause():
    *_, paused = places([*NOTES[:45], (None, 60.0)])
    assert seconds_of(NOTES[: paused.note]) == pytest.approx(seconds_of(NOTES[:45]), abs=0.6)


def test_a_taksim_is_lost_and_the_piece_after_it_is_found():
    taksim = [(commas, 1.7 * seconds) for commas, seconds in piece(7, 40)]
    found = places([*NOTES[:60], *taksim, *NOTES[60:85]])
    assert np.mean([at is None for at in found[70:100]]) > 0.6
    assert share_right(found[108:], 68) > 0.9


def test_a_player_who_is_expected_is_placed_from_her_first_notes():
    follower = ScoreFollower(SCORE)
    places(NOTES[:20], follower)
    follower.expect(70)
    assert follower.place.note == 70
    assert share_right(places([(None, 2.0), *NOTES[70:76]], follower)[1:], 70) == 1


def test_the_place_does_not_depend_on_the_sizes_of_the_pushes():
    frames, one, other = play(NOTES[:20]), ScoreFollower(SCORE), ScoreFollower(SCORE)
    for start_s in np.arange(0, 40) * 0.375:
        other.push(between(frames, start_s, start_s + 0.375))
    assert one.push(frames) == other.place is not None


def test_silence_has_no_place_and_one_note_is_a_score():
    follower = ScoreFollower(SCORE)
    assert follower.push(NO_FRAMES) is follower.push(play([(None, 5)])) is None
    assert follower.lost_s == 0
    place = ScoreFollower(score_of([(0, 0.05)])).push(play([(0, 2)]))
    assert place is None or place.note == 0
