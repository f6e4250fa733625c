from seyir.dsp.recognition.guess import OTHER, Candidate, Guess
from seyir.streamer.live.guess_hysteresis import FirmGuess, GuessHysteresis


def guess(tonic_hz=220.0, **probabilities):
    ranked = sorted(probabilities.items(), key=lambda item: -item[1])
    return Guess(tuple(Candidate(makam, tonic_hz, p) for makam, p in ranked))


def firm(guesses):
    hysteresis = GuessHysteresis()
    return [hysteresis.update(0.5 * index, each) for index, each in enumerate(guesses)]


def shown(guesses):
    return [each.makam for each in firm(guesses)]


def test_a_weak_or_passing_guess_is_never_shown():
    assert set(firm([guess(rast=0.28)] * 10 + [guess(rast=0.9)] + [Guess()] * 5)) == {FirmGuess()}


def test_the_karar_comes_first_then_the_names_the_family_and_the_makam():
    stages = [
        guess(ussak=0.4, rast=0.35),
        guess(ussak=0.4, hicaz=0.35),
        guess(ussak=0.4, beyati=0.35),
        guess(ussak=0.7, beyati=0.2),
    ]
    assert firm([stage for stage in stages for _ in range(5)])[4::5] == [
        FirmGuess(220.0),
        FirmGuess(220.0, "ussak"),
        FirmGuess(220.0, "ussak", ("ussak", "beyati")),
        FirmGuess(220.0, "ussak", ("ussak", "beyati"), "ussak"),
    ]


def test_nothing_is_shown_while_another_karar_is_nearly_as_likely():
    split = Guess((Candidate("saba", 220.0, 0.62), Candidate("bestenigar", 185.0, 0.36)))
    assert set(firm([split] * 10)) == {FirmGuess()}


def test_another_makam_supports_the_karar_and_is_never_named():
    assert firm([guess(**{OTHER: 0.7, "segah": 0.25})] * 5)[-1] == FirmGuess(220.0)


def test_close_makams_do_not_take_turns():
    wavering = [guess(ussak=0.46, beyati=0.5)] * 6 + [guess(ussak=0.5, beyati=0.46)] * 6
    assert set(shown([guess(ussak=0.8)] * 5 + wavering * 3)[4:]) == {"ussak"}


def test_a_clearly_better_guess_takes_over_and_a_lost_one_is_dropped():
    held = firm([guess(ussak=0.8)] * 5 + [guess(300, hicaz=0.8)] * 5 + [Guess()] * 10)
    assert (held[4].makam, held[9].makam, held[9].tonic_hz) == ("ussak", "hicaz", 300)
    assert {(one.makam, one.tonic_hz) for one in held} <= {
        *(("ussak", 220), ("hicaz", 300), (None, None))
    }
    assert held[-1] == FirmGuess()


def test_the_karar_holds_still_under_small_corrections_and_follows_a_drift():
    hysteresis = GuessHysteresis()
    hysteresis.update(0, guess(ussak=0.9), at_once=True)
    assert hysteresis.update(1, guess(220.2, ussak=0.9)).tonic_hz == 220.0
    for second, hz in enumerate(range(221, 235), 2):
        assert hysteresis.update(second, guess(hz, ussak=0.9))[::3] == (hz, "ussak")


def test_a_passing_doubt_of_the_octave_does_not_rename_the_perdes():
    low, high = guess(ussak=0.9), guess(440, ussak=0.9)
    karars = [one.tonic_hz for one in firm([low] * 5 + [high] * 4 + [low] + [high] * 12)]
    assert (set(karars[4:14]), karars[-1]) == ({220}, 440)


def test_an_octave_that_has_stood_for_long_outlasts_a_high_section():
    low, high = guess(ussak=0.9), guess(440, ussak=0.9)
    karars = [one.tonic_hz for one in firm([low] * 80 + [high] * 70)]
    assert (set(karars[4:135]), karars[-1]) == ({220}, 440)
