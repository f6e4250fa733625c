from seyir.dsp.alignment.piece_search import PieceCandidate
from seyir.streamer.analysis.library_search import tally


def look(name, *, named=False):
    pitches = {"karar_hz": 220.0, "rast_hz": 196.0}
    return [PieceCandidate(name=name, makam="ussak", strength=2, tempo=1, named=named, **pitches)]


def test_a_song_that_led_for_long_is_the_piece_though_it_was_named_late():
    first = tally([look("a"), look("b"), look("song"), look("song"), look("song", named=True)])[0]
    assert (first.name, first.named) == ("song", True)


def test_a_taksim_that_quotes_a_song_is_not_that_song():
    looks = [look("a"), look("b"), look("song", named=True), look("c"), look("d")]
    assert not any(one.named for one in tally(looks))


def test_leading_alone_names_nothing():
    assert not any(one.named for one in tally([look("song")] * 5))
