import numpy as np
import pytest

from seyir.dashboard import wire
from seyir.dsp.languages import phrases
from seyir.dsp.recognition.guess import Candidate, Guess
from seyir.dsp.tuning.commas import transpose
from seyir.dsp.tuning.tunings import AEU
from seyir.recordings import PIECES
from seyir.streamer.live.reading import Reading
from seyir.streamer.live.state import Moment

USSAK = AEU.grid(makam="ussak", tonic_hz=220.0)


def guess(**probabilities):
    return Guess(tuple(Candidate(makam, 220.0, p) for makam, p in probabilities.items()))


def step(commas, *, theory_only=False, provisional=False, makam="ussak", tonic_hz=220.0):
    heard = Reading(grid=USSAK, makam=makam, tonic_hz=tonic_hz)
    steps = wire.grid(heard, theory_only=theory_only, provisional=provisional)["steps"]
    return next(step for step in steps if step["commas"] == commas)


def test_the_ussak_second_has_both_marks_unless_the_theory_alone_is_asked_for():
    assert step(8)["name"] == "Segâh"
    assert step(8)["measured"]
    assert step(8)["low"] < 6.5 < step(8)["high"]
    assert not step(8, theory_only=True)["measured"]
    assert 6.5 < step(8, theory_only=True)["low"] < 8


def test_no_karar_or_guclu_is_claimed_before_it_is_known():
    def roles(**known):
        return step(0, **known)["role"], step(22, **known)["role"]

    assert roles() == roles(tonic_hz=None) == ("karar", "guclu")
    assert roles(makam=None) == ("karar", "")
    assert roles(tonic_hz=None, provisional=True) == ("", "")


def test_a_locked_makam_has_no_probability():
    heard = Reading(grid=USSAK, makam="ussak", guess=guess(ussak=1.0))
    assert wire.reading(heard, locked=True)["candidates"] == []


def test_candidates_are_the_three_likeliest_unless_none_is_likely_at_all():
    def names(**probabilities):
        heard = wire.reading(Reading(grid=USSAK, guess=guess(**probabilities)))
        return [candidate["name"] for candidate in heard["candidates"]]

    assert names(ussak=0.2, rast=0.1, hicaz=0.001, saba=0.0) == ["Uşşak", "Rast", "Hicaz"]
    assert names(ussak=0.001, rast=0.0) == []


def test_a_familys_title_holds_still_while_its_makams_trade_places():
    for family in (("ussak", "beyati", "neva"), ("neva", "beyati", "ussak")):
        heard = wire.reading(Reading(grid=USSAK, family=family))
        assert heard["family"] == ["Uşşak", "Beyâtî", "Nevâ"]


def test_only_two_close_and_likely_makams_are_contrasted():
    def contrast(**probabilities):
        return wire.reading(Reading(grid=USSAK, guess=guess(**probabilities)))["contrast"]

    close = contrast(ussak=0.45, beyati=0.35)
    assert all("Uşşak" in close[language] and "Beyâtî" in close[language] for language in close)
    assert contrast(beyati=0.45, ussak=0.35) == close
    assert contrast(ussak=0.8, beyati=0.1) is None
    assert contrast(ussak=0.05, beyati=0.05) is None
    assert contrast(yaman=0.45, ussak=0.35) is None


def test_the_histogram_folds_octaves_onto_the_karar():
    hz = np.array([110.0, 440.0, transpose(220.0, 31)])
    folded = wire.histogram(hz, np.array([1.0, 3.0, 2.0]), 220.0)
    assert {bin: weight for bin, weight in enumerate(folded) if weight} == {0: 1.0, 93: 0.5}
    assert not any(wire.histogram(hz, np.zeros(3), 220.0))


@pytest.mark.parametrize("seconds", [1, 149, 600])
def test_the_timeline_is_thinned_and_ends_at_the_present(seconds):
    moments = [Moment(second + 0.3, guess(rast=0.5)) for second in range(seconds)]
    timeline = wire.timeline([*moments, Moment(seconds + 0.1, guess(hicaz=0.9))])
    assert 2 <= len(timeline["time_s"]) <= 152
    assert timeline["time_s"][-1] == seconds + 0.1
    last = {curve["name"]: curve["probability"][-1] for curve in timeline["curves"]}
    assert last == {"Rast": 0, "Hicaz": 0.9}


def test_every_method_and_demo_piece_has_a_phrase():
    keys = {f"method_{name}" for name in wire.options(())["methods"]}
    assert keys | {piece.title for piece in PIECES} <= phrases("page", "en").keys()
