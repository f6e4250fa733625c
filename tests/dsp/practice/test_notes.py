import numpy as np
import pytest

from seyir.dsp.frames import NO_FRAMES, Frames
from seyir.dsp.practice.notes import find_notes
from seyir.dsp.tuning.commas import commas_between
from tests.support.melodies import KARAR_HZ, play, scale


def levels(frames):
    return [commas_between(KARAR_HZ, note.hz) for note in find_notes(frames)]


@pytest.mark.parametrize("hop_s", [0.0029, 0.0116])
@pytest.mark.parametrize(("rate_hz", "depth"), [(5, 0), (4.5, 0.5), (5.5, 1.8), (7, 3)])
def test_each_note_is_found_once_with_its_vibrato(rate_hz, depth, hop_s):
    frames = play(scale(), glide_s=0.15, vibrato_hz=rate_hz, vibrato_commas=depth, hop_s=hop_s)
    assert levels(frames) == pytest.approx([commas for commas, _ in scale()], abs=0.05)
    for index, note in enumerate(find_notes(frames)):
        assert (note.start_s, note.end_s) == pytest.approx((index, index + 1), abs=0.25)
        assert note.spread_commas < 0.3
        assert note.vibrato_hz == (pytest.approx(rate_hz, rel=0.08) if depth else None)
        assert note.vibrato_commas == (pytest.approx(depth, rel=0.08) if depth else None)


@pytest.mark.parametrize(
    "between",
    [
        [(step / 10, 0.004) for step in range(90)],
        [(step / 20, 0.012) for step in range(180)],
        [(13, 0.07)],
        [(4, 0.07), (0, 0.07)] * 8,
    ],
    ids=["glide", "slow glide", "grace note", "trill"],
)
def test_an_ornament_is_no_note(between):
    assert levels(play([(0, 1), *between, (9, 1)], glide_s=0.02)) == pytest.approx([0, 9], abs=0.05)


def test_a_scoop_leaves_the_centre_alone():
    scoop = [(22 - 4 * 0.8**step, 0.01) for step in range(20)]
    assert levels(play([*scoop, (22, 0.5)])) == pytest.approx([22], abs=0.05)


def test_small_steps_between_level_notes_are_kept():
    assert levels(play([(0, 1), (1, 1), (3.2, 0.4)])) == pytest.approx([0, 1, 3.2], abs=0.05)


def test_a_wandering_note_is_one_unsteady_note():
    (note,) = find_notes(play([(22, 4)], vibrato_hz=1, vibrato_commas=1.3))
    assert note.spread_commas == pytest.approx(1.3 / np.sqrt(2), rel=0.2)
    assert note.vibrato_hz is None


def test_a_minute_on_one_pitch_is_one_note():
    assert [round(note.duration_s) for note in find_notes(play([(0, 60)]))] == [60]


def test_the_approach_is_forgotten_in_a_long_rest():
    score = [(0, 1), (13, 1), (None, 0.3), (6, 1), (None, 2), (22, 1), (None, 0.2), (22, 1)]
    assert [note.approach for note in find_notes(play(score))] == ["", "rising", "falling", "", ""]


def test_a_dropout_does_not_end_a_note_but_missing_rows_do():
    frames = play([(0, 1), (None, 0.5), (0, 1)])
    frames.f0_hz[100:102] = 0
    without_rests = Frames(*(column[frames.f0_hz > 0] for column in frames))
    for contour in (frames, without_rests):
        assert [note.end_s for note in find_notes(contour)] == pytest.approx([1, 2.5], abs=0.02)


@pytest.mark.parametrize("frames", [NO_FRAMES, play([(None, 2)]), play([(0, 0.05)], glide_s=0)])
def test_silence_has_no_notes(frames):
    assert find_notes(frames) == []
