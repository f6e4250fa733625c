"""What the library's matches do to a guess."""

from types import SimpleNamespace

import pytest

from seyir.dsp.recognition.systems import create
from seyir.dsp.tuning.commas import transpose
from tests.support.melodies import KARAR_HZ, play, tune


@pytest.fixture(scope="module")
def recognizer():
    recognizer = create("theory")
    recognizer.push(play(tune(40)))
    return recognizer


def match(makam, strength=1.0, *, named=False):
    rast_hz = transpose(KARAR_HZ, -9)
    fields = {"karar_hz": KARAR_HZ, "rast_hz": rast_hz, "strength": strength, "named": named}
    return SimpleNamespace(name=f"{makam} song", makam=makam, **fields)


def chance(guess, makam):
    return sum(pair.probability for pair in guess.pairs if pair.makam == makam)


def test_a_named_piece_brings_a_makam_that_is_not_guessed(recognizer):
    guess = recognizer.guess(pieces=[match("huzi", 9, named=True)])
    assert (guess.best.makam, guess.piece.name) == ("huzi", "huzi song")
    assert guess.best.tonic_hz == pytest.approx(KARAR_HZ, abs=1)
    assert 0.9 < guess.confidence < 1


def test_a_piece_that_is_only_just_named_makes_no_makam_sure(recognizer):
    guess = recognizer.guess(pieces=[match("huzi", 1.8, named=True)])
    assert (guess.best.makam, guess.piece.name) == ("huzi", "huzi song")
    assert guess.confidence < 0.8


def test_locks_outrank_a_named_piece(recognizer):
    named = [match("huzi", 9, named=True)]
    assert recognizer.guess(makam="ussak", pieces=named).best.makam == "ussak"
    assert recognizer.guess(tonic_hz=293.0, pieces=named).best.makam != "huzi"


def test_a_score_without_a_makam_gives_only_the_karar(recognizer):
    best = recognizer.guess(pieces=[match("", 9, named=True)]).best
    assert (best.makam in recognizer.makams, round(best.tonic_hz)) == (True, KARAR_HZ)


def test_similar_scores_only_vote(recognizer):
    voted = recognizer.guess(pieces=[match("beyati"), match("beyati", 0.5)])
    assert chance(recognizer.guess(), "beyati") < chance(voted, "beyati") < 0.8
    assert voted.piece is None
