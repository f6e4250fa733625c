import numpy as np
import pytest

from seyir.dsp.frames import between
from seyir.streamer.live.piece_tracker import PieceTracker
from seyir.streamer.scores.library import open_library
from tests.support.melodies import play
from tests.support.repertoire import name_of, piece, save_library, seconds_of
from tests.support.waiting import wait_for


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    return open_library(save_library(tmp_path_factory.mktemp("scores"), range(8)))


def shown(tracker, notes):
    """What is on the stand after each second."""
    frames, places = play(notes), []
    for second in range(int(np.ceil(frames.time_s[-1]))):
        tracker.push(between(frames, second, second + 1))
        places.append(tracker.place)
    return places


def test_one_piece_gives_way_to_the_next_and_that_to_none(library):
    first, second = piece(1)[:50], piece(2)[30:80]
    places = shown(PieceTracker(library, threaded=False), [*first, *second, *piece(40, 50)])
    names = [place and place.score.name for place in places]
    ends = int(seconds_of(first)), int(seconds_of(first + second))
    assert set(names[15 : ends[0]]) == {name_of(1)}
    assert set(names[ends[0] + 20 : ends[1]]) == {name_of(2)}
    assert set(names[ends[1] + 20 :]) == {None}
    assert places[ends[0] - 1].note == pytest.approx(49, abs=3)
    assert places[ends[0] - 1].karar_hz == pytest.approx(220, rel=0.004)


def test_a_chosen_piece_stays_through_other_music_with_no_place(library):
    tracker = PieceTracker(library, threaded=False)
    tracker.choose(name_of(1))
    places = shown(tracker, [*piece(1)[:20], *((c + 3, s) for c, s in piece(2)[:50])])
    assert {(place.score.name, place.chosen) for place in places} == {(name_of(1), True)}
    assert places[8].note is not None
    assert np.mean([place.note is None for place in places[-15:]]) > 0.4
    tracker.choose(None)
    assert (tracker.place, tracker.candidates) == (None, ())


def test_a_search_on_its_own_thread_is_collected_by_a_later_push(library):
    tracker, frames = PieceTracker(library), play(piece(1)[:40])
    tracker.push(between(frames, 0, 20))
    wait_for(lambda: tracker.push(between(frames, 20, 20.001)) or tracker.place)
    assert tracker.place.score.name == name_of(1)
