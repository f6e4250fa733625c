import pytest

from seyir.dsp.alignment.piece_search import PieceIndex, PieceSearch
from seyir.streamer.scores.library import open_library
from tests.support.melodies import play
from tests.support.repertoire import at_tempo, name_of, piece, sagging, save_library, symbtr_text


@pytest.fixture(scope="module")
def index(tmp_path_factory):
    folder = save_library(tmp_path_factory.mktemp("scores"), range(30))
    edition = [(c, s) if at % 40 else (c + 9, s) for at, (c, s) in enumerate(piece(29))]
    (folder / "edition.txt").write_text(symbtr_text(edition), "utf-8")
    return PieceIndex(open_library(folder))


def best(index, *contours):
    search = PieceSearch(index)
    for frames in contours:
        search.push(frames)
        found = search.candidates(fresh=True)
    return found[0] if found else None


@pytest.mark.parametrize(
    ("seed", "first", "tempo", "karar_hz"), [(3, 0, 1, 220), (8, 47, 0.6, 139), (20, 90, 1.4, 500)]
)
def test_a_piece_is_named_from_anywhere_in_any_ahenk(index, seed, first, tempo, karar_hz):
    notes = at_tempo(piece(seed)[first : first + 30], tempo)
    found = best(index, play(notes, karar_hz=karar_hz, vibrato_commas=1.0))
    assert (found.name, found.makam, found.named) == (name_of(seed), "ussak", True)
    assert found.karar_hz == pytest.approx(karar_hz, rel=0.004)
    assert found.tempo == pytest.approx(tempo, rel=0.15)


def test_a_sagging_singer_who_skips_and_pauses_is_still_known(index):
    notes = [*piece(5)[:20], (None, 40), *piece(5)[70:95]]
    found = best(index, sagging(play(notes), 2))
    assert (found.name, found.named) == (name_of(5), True)


def test_two_editions_of_a_piece_do_not_silence_each_other(index):
    found = best(index, play(piece(29)[2:35]))
    assert found.named
    assert found.name in (name_of(29), "edition")


@pytest.mark.parametrize("notes", [piece(40, 50), piece(41, 25), piece(42, 50), [(0, 20)]])
def test_other_music_in_the_same_scale_gets_no_name(index, notes):
    found = best(index, play(notes))
    assert not (found and found.named)


def test_the_name_goes_when_the_music_moves_on(index):
    assert not best(index, play(piece(3)[:50]), play(piece(40, 25))).named


def test_a_few_notes_or_an_empty_library_have_no_candidates(index, tmp_path):
    assert best(index, play([*piece(3)[:4], (None, 20)])) is None
    assert best(PieceIndex(open_library(tmp_path)), play(piece(3)[:30])) is None
