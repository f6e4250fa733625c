import numpy as np
import pytest
from mir_eval import melody

from seyir.dsp.tuning.makams import MAKAMS
from seyir.recordings import PIECES
from seyir.recordings.render import notate, render
from seyir.streamer.analysis.identify import identify_contour
from seyir.streamer.analysis.offline import load_contour
from seyir.streamer.scores.library import open_library
from seyir.streamer.scores.reading import read_score
from tests.support.media import error_db, read_all

SONG = PIECES[-1]
each_piece = pytest.mark.parametrize("piece", PIECES, ids=lambda piece: piece.makam)


def test_the_pieces_are_small_varied_and_called_synthetic():
    assert sum(p.audio_path.stat().st_size + p.truth_path.stat().st_size for p in PIECES) < 3e6
    assert len({piece.makam for piece in PIECES}) >= 3
    assert all("synthetic" in piece.title for piece in PIECES)


@each_piece
def test_the_truth_is_what_sounds(piece):
    truth, heard = load_contour(piece.truth_path), load_contour(piece.audio_path, method="yin")
    pairs = melody.to_cent_voicing(*truth[:2], *heard[:2])
    assert melody.raw_pitch_accuracy(*pairs) > 0.93
    assert heard.time_s[heard.f0_hz > 0][0] < 0.5


@each_piece
def test_a_piece_keeps_to_its_makam_and_ends_on_the_karar(piece):
    f0_hz = load_contour(piece.truth_path).f0_hz
    commas = 53 * np.log2(f0_hz[f0_hz > 0] / piece.tonic_hz)
    degrees = np.array([*MAKAMS[piece.makam].degrees_commas, 53])
    assert np.mean(np.abs(commas[:, None] % 53 - degrees).min(axis=1) < 2.5) > 0.88
    assert commas[-150:].mean() == pytest.approx(0, abs=0.3)


def test_the_script_makes_the_shipped_piece():
    piece = PIECES[0]
    sound, truth = render(piece)
    assert np.allclose(truth[:, 1], load_contour(piece.truth_path).f0_hz, atol=0.001)
    assert error_db(read_all(piece.audio_path)[0], sound) < -20


@each_piece
def test_the_demo_shows_the_right_makam(piece):
    best = identify_contour(load_contour(piece.truth_path)).best
    assert (best.makam, best.tonic_hz) == (piece.makam, pytest.approx(piece.tonic_hz, rel=0.005))


@each_piece
def test_a_piece_comes_with_the_score_of_what_sounds(piece, tmp_path):
    score = open_library(tmp_path, demo=True).load(piece.score_path.stem)
    assert (score.makam, score.karar_commas) == (piece.makam, MAKAMS[piece.makam].karar_commas)
    time_s, f0_hz, _ = load_contour(piece.truth_path)
    commas, duration_s, *_ = score.melody
    if np.isnan(commas[0]):
        commas, duration_s = commas[1:], duration_s[1:]
    middles_s = time_s[f0_hz > 0][0] + np.cumsum(duration_s) - duration_s / 2
    heard_hz = f0_hz[np.searchsorted(time_s, middles_s)]
    assert np.array_equal(heard_hz == 0, np.isnan(commas))
    heard = 53 * np.log2(heard_hz[heard_hz > 0] / piece.tonic_hz) + score.karar_commas
    assert np.abs(heard - commas[heard_hz > 0]).max() < 3.5


@pytest.mark.parametrize("piece", [PIECES[0], SONG], ids=["free", "metred"])
def test_the_script_makes_the_shipped_score(piece):
    assert notate(piece) == piece.score_path.read_text(encoding="utf-8")


def test_the_song_has_full_bars_words_and_sections():
    score = read_score(SONG.score_path)
    assert [bar.length * 8 for bar in score.bars] == [9] * 12
    marks = [(note.bar, note.mark) for note in score.notes if note.mark]
    assert marks == [(1, "ZEMİN"), (4, "NAKARAT"), (7, "MEYAN"), (10, "NAKARAT")]
    words = "".join(note.lyric + " " * note.ends_word for note in score.notes)
    assert words.startswith("Sabah oldu güneş doğdu dağlara Gel")
