from seyir.dsp.recognition.guess import Candidate, Guess
from seyir.streamer.live.guess_hysteresis import GuessHysteresis


def guess(tonic_hz=220.0, **probabilities):
    ranked = sorted(probabilities.items(), key=lambda item: -item[1])
    return Guess(tuple(Candidate(makam, tonic_hz, p) for makam, p in ranked))


def shown(guesses):
    firmness = GuessHysteresis()
    held = [firmness.update(0.5 * index, each) for index, each in enumerate(guesses)]
    return [each and each.makam for each in held]


def test_a_weak_or_passing_guess_is_never_shown():
    assert set(shown([guess(rast=0.28)] * 10 + [guess(rast=0.9)] * 2 + [Guess()] * 5)) == {None}


def test_makams_that_give_the_same_names_support_each_other():
    assert shown([guess(ussak=0.4, beyati=0.35)] * 5)[-1] == "ussak"
    assert shown([guess(ussak=0.4, rast=0.35)] * 5)[-1] is None


def test_close_makams_do_not_take_turns():
    wavering = [guess(ussak=0.44, beyati=0.48)] * 6 + [guess(ussak=0.48, beyati=0.44)] * 6
    assert set(shown([guess(ussak=0.8)] * 5 + wavering * 3)[4:]) == {"ussak"}


def test_a_clearly_better_guess_takes_over_and_a_lost_one_is_dropped():
    names = shown([guess(ussak=0.8)] * 5 + [guess(hicaz=0.8)] * 5 + [Guess()] * 10)
    assert (names[4], names[9], names[-1]) == ("ussak", "hicaz", None)


def test_the_karar_holds_still_under_small_corrections():
    firmness = GuessHysteresis()
    firmness.update(0, guess(ussak=0.9), at_once=True)
    assert firmness.update(1, guess(220.2, ussak=0.9)).tonic_hz == 220.0
    assert firmness.update(2, guess(221.0, ussak=0.9)).tonic_hz == 221.0
