"""The recognizers, through their common interface. The demo pieces are in no training set."""

import pickle
from functools import cache

import numpy as np
import pytest

from seyir.dsp.errors import UsageError
from seyir.dsp.frames import NO_FRAMES, Frames, between, join
from seyir.dsp.recognition.model import SHIPPED
from seyir.dsp.recognition.systems import RECOGNIZERS, create
from seyir.dsp.tuning.makams import MAKAMS
from seyir.recordings import PIECES
from seyir.streamer.files.audiofile import AudioFile
from seyir.streamer.files.tables import read_contour
from tests.support.melodies import KARAR_HZ, play, tune
from tests.support.unmusical import unmusical

DEMO = {piece.makam: piece for piece in PIECES}


@cache
def demo(makam):
    return read_contour(DEMO[makam].truth_path)


def heard(frames, name="default", **options):
    recognizer = create(name, **options)
    recognizer.push(frames)
    return recognizer


def cents(hz, reference_hz):
    return 1200 * np.log2(hz / reference_hz)


def concert(*parts, pause_s=0.0):
    pieces, start_s = [], 0.0
    for frames in parts:
        time_s = np.arange(0, pause_s, 0.01) + frames.time_s[-1] + 0.01
        whole = join([frames, Frames(time_s, 0 * time_s, 0 * time_s)])
        pieces.append(whole._replace(time_s=whole.time_s + start_s))
        start_s = pieces[-1].time_s[-1] + 0.01
    return join(pieces)


@pytest.mark.parametrize("makam", DEMO)
@pytest.mark.parametrize("ratio", [0.5, 0.83, 1.37])
def test_makam_and_karar_are_found_at_any_transposition(makam, ratio):
    frames = demo(makam)._replace(f0_hz=demo(makam).f0_hz * ratio)
    best = heard(frames).guess(ended=True).best
    assert best.makam == makam
    assert cents(best.tonic_hz, DEMO[makam].tonic_hz * ratio) == pytest.approx(0, abs=5)
    # Nihâvent shares its scale with Sultanîyegâh.
    assert best.probability > (0.4 if makam == "nihavent" else 0.5)


@pytest.mark.parametrize("name", RECOGNIZERS)
def test_candidates_are_distinct_and_ordered(name):
    recognizer = heard(demo("hicaz"), name)
    assert recognizer.guess(tonic_hz=330).best.makam == "hicaz"
    guess = recognizer.guess(ended=True)
    probabilities = [candidate.probability for candidate in guess.candidates]
    # A profile alone may take these notes for Sûzinâk, which has them on another karar.
    assert "hicaz" in [candidate.makam for candidate in guess.candidates[:3]]
    assert len({candidate.makam for candidate in guess.candidates}) == 5
    assert probabilities == sorted(probabilities, reverse=True)
    assert sum(probabilities) <= 1 + 1e-9


@pytest.mark.parametrize("name", ["theory", "template", "svm"])
def test_hpcp_judges_by_the_sound_and_not_by_the_contour(name):
    recognizer = heard(demo("nihavent"), name, features="hpcp", follow=False)
    with AudioFile(DEMO["hicaz"].audio_path) as audio:
        for block in audio.blocks():
            recognizer.push_audio(block, audio.sample_rate)
    assert recognizer.guess(tonic_hz=330).best.makam == "hicaz"
    best = recognizer.guess(makam="hicaz").best
    assert (cents(best.tonic_hz, DEMO["hicaz"].tonic_hz) + 600) % 1200 == pytest.approx(600, abs=25)


def test_the_seyir_parts_makams_of_one_scale():
    rising = [*tune(90, degrees=(-9, 0, 6.5, 13, 22)), (6.5, 1), (0, 3)]
    falling = [
        *tune(50, degrees=(53, 60, 66, 53, 44, 53)),
        *tune(30, degrees=(31, 38.5, 44, 53, 31, 22)),
        *[(commas, 0.7) for commas in (31, 22, 13, 22, 13, 7, 13, 7)],
        (0, 3),
    ]
    assert heard(play(rising)).guess(ended=True).best.makam == "ussak"
    best = heard(play(falling)).guess(ended=True).best
    assert (best.makam, round(best.tonic_hz)) == ("muhayyer", KARAR_HZ)


@pytest.mark.parametrize("name", RECOGNIZERS)
def test_what_is_not_music_never_reaches_a_confidence_of_three_tenths(name):
    for kind, frames in unmusical(60).items():
        recognizer = create(name)
        for start_s in range(0, 60, 4):
            recognizer.push(between(frames, start_s, start_s + 4))
            assert recognizer.guess().confidence < 0.3, (kind, start_s)


def test_a_wide_vibrato_and_loose_tuning_are_still_a_melody():
    rng = np.random.default_rng(1)
    notes = [(commas + rng.normal(0, 0.9), 1.4 * seconds) for commas, seconds in tune(60)]
    guess = heard(play([*notes, (0, 2)], vibrato_commas=4, vibrato_hz=4.2, glide_s=0.25)).guess()
    assert sum(pair.probability for pair in guess.pairs) > 0.75  # the list omits the least
    assert min(abs(cents(hz, KARAR_HZ * 2 ** (22 / 53))) for hz in guess.scale_hz) < 25


@pytest.mark.parametrize("commas", [-4, 0, 3])
def test_the_karar_follows_a_drifting_singer(commas):
    frames = concert(demo("hicaz"), demo("hicaz"))
    risen = 2 ** (commas / 53 * frames.time_s / frames.time_s[-1])
    frames = frames._replace(f0_hz=frames.f0_hz * risen)
    running, whole = heard(frames).guess(), heard(frames, follow=False).guess(ended=True)
    assert running.best.makam == whole.best.makam == "hicaz"
    assert running.drift_commas == pytest.approx(commas, abs=0.3 + 0.25 * abs(commas))
    assert cents(running.best.tonic_hz, 330 * risen[-1]) == pytest.approx(0, abs=12)
    assert cents(whole.best.tonic_hz, 330 * risen.mean()) == pytest.approx(0, abs=12)


def test_a_makam_that_only_scores_taught_is_guessed():
    degrees, cadence = (0, 9, 14, 26, 31, 40, 44), [(31, 1), (26, 0.4), (14, 0.4), (9, 0.4), (0, 1)]
    phrases = ([*tune(10, seed=seed, degrees=degrees), *cadence] for seed in range(6))
    recognizer = heard(play([note for phrase in phrases for note in phrase]))
    assert len(recognizer.makams) >= 40
    assert set(recognizer.makams) <= set(MAKAMS)
    best = recognizer.guess(ended=True).best
    assert (best.makam, round(best.tonic_hz)) == ("nikriz", KARAR_HZ)


def test_theory_only_opens_no_shipped_model(monkeypatch):
    monkeypatch.setattr(np, "load", None)
    assert heard(demo("hicaz"), theory_only=True).guess() == heard(demo("hicaz"), "theory").guess()
    with pytest.raises(UsageError, match="non-commercial"):
        create("svm", theory_only=True)


def test_after_a_pause_a_new_piece_is_followed_within_twenty_seconds():
    frames = concert(demo("hicaz"), demo("huzzam"), pause_s=6)
    start_s = demo("hicaz").time_s[-1] + 6
    recognizer = heard(between(frames, 0, start_s + 20))
    assert recognizer.piece_start_s == pytest.approx(start_s, abs=2.5)
    assert heard(concert(demo("hicaz"), demo("hicaz"), pause_s=6)).piece_start_s == 0


def test_silence_and_a_reset_give_no_candidates():
    assert heard(NO_FRAMES).guess().best is None
    assert heard(demo("hicaz")._replace(f0_hz=0 * demo("hicaz").f0_hz)).guess().best is None
    recognizer = heard(demo("hicaz"))
    recognizer.reset()
    assert recognizer.guess(makam="hicaz", tonic_hz=330).candidates == ()


def test_a_locked_tonic_comes_back_as_given_and_changes_the_makam():
    recognizer = heard(demo("ussak"))
    fourth_hz = 293.3337
    guess = recognizer.guess(tonic_hz=fourth_hz)
    assert {candidate.tonic_hz for candidate in guess.candidates} == {fourth_hz}
    assert guess.best.makam != "ussak"
    assert recognizer.guess(tonic_hz=110).best.makam == "ussak"


@pytest.mark.parametrize("name", ["default", "theory"])
def test_makams_can_be_locked_whether_or_not_they_are_guessed(name):
    recognizer = heard(demo("hicaz"), name)
    for slug in list(MAKAMS)[::5]:
        assert [one.makam for one in recognizer.guess(makam=slug).candidates] == [slug]
    assert recognizer.guess(makam="hicaz_humayun").best.tonic_hz == pytest.approx(330, abs=1)
    nikriz = [*tune(80, degrees=(0, 9, 14, 26, 31, 40, 44)), (14, 1), (9, 1), (0, 3)]
    locked = heard(play(nikriz), name).guess(makam="nikriz", ended=True)
    assert locked.best.tonic_hz == pytest.approx(KARAR_HZ, abs=1)
    with pytest.raises(UsageError, match="yaman"):
        recognizer.guess(makam="yaman")


@pytest.mark.parametrize("pause_s", [0, 6])
def test_a_new_piece_is_followed_within_a_minute(pause_s):
    frames = concert(*[demo("hicaz")] * 5, demo("huzzam"), pause_s=pause_s)
    assert heard(frames, follow=False).guess().best.makam == "hicaz"
    best = heard(frames).guess().best
    assert best.makam == "huzzam"
    assert cents(best.tonic_hz, DEMO["huzzam"].tonic_hz) == pytest.approx(0, abs=10)


def test_small_pushes_and_frequent_guesses_change_nothing():
    frames = concert(demo("nihavent"), demo("hicaz"))
    recognizer = create()
    for index, start_s in enumerate(np.arange(0, 101, 0.125)):
        recognizer.push(between(frames, start_s, start_s + 0.125))
        if index % 13 == 0:
            recognizer.guess(ended=True)
    pairs = zip(recognizer.guess().candidates, heard(frames).guess().candidates, strict=True)
    for one, other in pairs:
        assert one.makam == other.makam
        assert one.probability == pytest.approx(other.probability, abs=1e-3)


def test_the_state_does_not_grow():
    short, long = (heard(concert(*[demo("ussak")] * count), "theory") for count in (2, 10))
    assert len(pickle.dumps(long)) < 1.3 * len(pickle.dumps(short))


def test_options_that_do_not_go_together_are_refused(tmp_path):
    with pytest.raises(UsageError, match="--recognizer theory"):
        create(features="hpcp")
    with pytest.raises(UsageError, match="--model"):
        create("svm", model=tmp_path)


def test_the_shipped_models_are_small_and_carry_their_terms():
    assert sum(path.stat().st_size for path in SHIPPED.iterdir()) < 3e6
    assert "CC BY-NC-SA 4.0" in (SHIPPED / "NOTICE").read_text(encoding="utf-8")
