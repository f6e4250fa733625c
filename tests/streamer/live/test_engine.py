import numpy as np
import pytest
import soundfile

from seyir.dsp.errors import SeyirError
from seyir.dsp.pitch import methods
from seyir.recordings import PIECES
from seyir.streamer.files.audiofile import AudioFile
from seyir.streamer.live.engine import Engine
from seyir.streamer.live.state import Settings
from seyir.streamer.takes import TakeStore
from tests.support.live import RATE, HandSource, hum, note, rest, saved, sounds
from tests.support.waiting import wait_for


@pytest.fixture
def takes(tmp_path):
    return TakeStore(tmp_path / "takes")


@pytest.fixture
def engine(takes):
    with Engine(Settings(), takes=takes, audible=False) as running:
        yield running


def onset_s(trace, hz):
    return trace.time_s[np.argmax(np.abs(trace.f0_hz - hz) < 0.02 * hz)]


def test_the_engine_gives_the_frames_of_the_live_tracker(engine):
    sound = np.concatenate((note(220, 1), rest(0.5), note(330, 1)))
    HandSource(engine).play(sound)
    expected = methods.create("auto", RATE).push(sound)
    assert np.array_equal(engine.trace().time_s, expected.time_s)
    assert np.array_equal(engine.trace().f0_hz, expected.f0_hz)


def test_names_follow_the_ahenk_and_then_the_locks(engine):
    source = HandSource(engine)
    source.play(note(440, 1))
    assert (engine.now().label.perde, engine.now().reading.makam) == ("Nevâ", None)
    engine.configure(makam="segah")
    engine.lock_tonic_here()
    source.play(note(440, 0.5))
    now = engine.now()
    assert now.reading.tonic_hz == pytest.approx(440, abs=0.3)
    assert (now.label.perde, now.label.interval, now.reading.ahenk) == ("Segâh", "karar", "sah")


def test_no_karar_is_taken_from_silence(engine):
    HandSource(engine).play(note(440, 0.5), rest(1))
    with pytest.raises(SeyirError, match="No note is sounding"):
        engine.lock_tonic_here()


def test_a_piece_is_recognized_and_can_be_forgotten(engine):
    piece = PIECES[0]
    with AudioFile(piece.audio_path) as audio:
        HandSource(engine, audio.sample_rate).play(*audio.blocks())
    reading = engine.now().reading
    assert reading.makam == piece.makam
    assert reading.tonic_hz == pytest.approx(piece.tonic_hz, rel=0.005)
    assert len(engine.timeline()) > 20
    engine.reset()
    assert (engine.now().reading.makam, engine.histogram()[1].sum()) == (None, 0)


def test_the_level_and_the_clipping_light(engine):
    source = HandSource(engine)
    sine = np.sin(2 * np.pi * 200 * np.arange(RATE) / RATE).astype(np.float32)
    source.play(np.clip(2 * sine, -1, 1))
    assert engine.now().clipping
    source.play(0.1 * sine, 0.1 * sine)
    assert not engine.now().clipping
    assert engine.now().level_db == pytest.approx(-23, abs=0.2)


@pytest.mark.parametrize("backlog_s", [5, 25])
def test_a_backlog_is_dropped_and_counted_and_time_stays_right(engine, backlog_s):
    source = HandSource(engine)
    source.play(note(220, 1))
    source.feed.write(note(220, backlog_s))
    source.settle()
    source.play(note(330, 1))
    assert engine.now().dropped_samples == pytest.approx(backlog_s * RATE, abs=0.2 * RATE)
    assert onset_s(engine.trace(), 330) == pytest.approx(1 + backlog_s, abs=0.015)
    assert 0 < np.diff(engine.trace().time_s).min() <= np.diff(engine.trace().time_s).max() < 0.011


def test_samples_lost_by_the_device_are_counted_and_time_stays_right(engine):
    source = HandSource(engine)
    source.play(note(220, 1))
    source.feed.lose(RATE // 2)
    source.settle()
    source.play(note(330, 1))
    assert engine.now().dropped_samples == RATE // 2
    assert onset_s(engine.trace(), 330) == pytest.approx(1.5, abs=0.02)


def test_a_take_has_every_sample_even_those_that_the_analysis_dropped(engine, takes):
    source = HandSource(engine)
    source.play(note(440, 1))
    take_id = engine.start_take()
    parts = note(220, 1), note(250, 4), note(330, 1)
    source.play(parts[0])
    source.feed.write(parts[1])
    source.settle()
    engine.configure(method="yin", makam="hicaz")
    source.play(parts[2])
    assert engine.stop_take() == take_id
    take = takes.open(take_id)
    assert np.array_equal(soundfile.read(take.audio_path, dtype="float32")[0], np.hstack(parts))
    assert onset_s(take.contour(), 330) == pytest.approx(5, abs=0.02)
    assert take.about.makam == "hicaz"


def test_a_broken_estimator_is_replaced_and_the_take_and_time_stay_right(engine, takes, caplog):
    source = HandSource(engine)
    source.play(note(440, 1))
    take_id = engine.start_take()
    engine._pipeline._tracking._estimator = None
    parts = note(220, 1), note(330, 1)
    source.play(*parts)
    engine.stop_take()
    take = takes.open(take_id)
    assert np.array_equal(soundfile.read(take.audio_path, dtype="float32")[0], np.hstack(parts))
    assert onset_s(take.contour(), 330) == pytest.approx(1, abs=0.02)
    assert engine.now().dropped_samples == RATE // 4
    assert len(caplog.records) == 1


def test_a_wrong_setting_is_refused_and_changes_nothing(engine):
    with pytest.raises(SeyirError, match="no method"):
        engine.configure(method="guess")
    assert engine.now().settings == Settings()


def test_silence_resets_and_invites_until_someone_plays(engine):
    engine.configure(reset_after_s=2.0)
    source = HandSource(engine)
    source.play(note(220, 2), rest(1.5))
    assert engine.histogram()[1].sum() > 0
    assert not engine.now().inviting
    source.play(rest(1))
    assert engine.histogram()[1].sum() == 0
    assert engine.now().inviting
    source.play(note(220, 0.5))
    assert not engine.now().inviting


@pytest.mark.parametrize(("hz", "note_s"), [(100, 2), (173, 8)], ids=["mains", "fan"])
def test_a_rooms_hum_is_silence_on_the_stage_and_a_note_on_its_pitch_is_not(engine, hz, note_s):
    engine.configure(reset_after_s=3.0)
    source = HandSource(engine)
    source.play(hum(hz, 16))
    assert (engine.now().inviting, engine.now().label) == (True, None)
    assert engine.histogram()[1].sum() == 0
    source.play(hum(hz, note_s) + 0.05 * note(hz, note_s))
    assert not engine.now().inviting
    assert sounds(engine.now(), hz)
    source.play(hum(hz, 4))
    assert engine.now().inviting


def test_a_tuner_names_a_quiet_steady_tone_for_as_long_as_it_lasts(engine):
    HandSource(engine).play(hum(220, 14))
    assert sounds(engine.now(), 220)


def test_stray_blips_do_not_pile_up_while_it_invites(engine):
    engine.configure(reset_after_s=2.0)
    source = HandSource(engine)
    source.play(rest(3), *[note(220, 0.1), rest(0.9)] * 12)
    assert engine.now().inviting
    assert engine.histogram()[1].sum() < 3 * 25  # the frames of three blips


@pytest.mark.realtime
def test_a_hum_does_not_end_the_demo_and_recording_does(engine, takes):
    engine.configure(reset_after_s=2.0, attract=True)
    source = HandSource(engine, 22_050)
    source.play(hum(173, 14, 22_050))
    assert engine.now().source.kind == "demo"
    for _ in range(20):
        source.feed.write(hum(170, 0.1, 22_050))
        source.settle()
        assert engine.now().source.kind == "demo"
    take_id = engine.start_take()
    source.play(note(330, 1, 22_050))
    engine.stop_take()
    assert engine.now().source.kind == "microphone"
    assert np.median(takes.open(take_id).contour().f0_hz) == pytest.approx(330, abs=1)


@pytest.mark.realtime
def test_a_file_is_paused_sought_and_played_to_its_end(engine, tmp_path):
    engine.use_file(saved(tmp_path / "two.wav", note(220, 30), note(330, 1)))
    wait_for(lambda: sounds(engine.now(), 220))
    engine.pause(True)
    assert engine.now().source.state == "paused"
    engine.seek(30.0)
    assert engine.now().source.position_s == 30.0
    engine.pause(False)
    wait_for(lambda: sounds(engine.now(), 330))
    wait_for(lambda: engine.now().source.state == "ended")
    now = engine.now()
    assert (now.source.position_s, now.f0_hz, now.dropped_samples) == (31.0, 0, 0)
    assert np.diff(engine.trace().time_s).min() > 0


@pytest.mark.realtime
def test_the_demo_sounds_at_once_and_loops(engine):
    engine.use_demo()
    wait_for(lambda: engine.now().label)
    assert engine.trace().time_s[np.flatnonzero(engine.trace().f0_hz)[0]] < 1
    for piece in (*PIECES[1:], PIECES[0]):
        engine.seek(engine.now().source.duration_s - 0.1)
        wait_for(lambda: engine.now().source.name == piece.title)  # noqa: B023


def test_the_demo_keeps_to_the_piece_that_is_chosen(engine):
    engine.configure(piece=PIECES[2].score_path.stem)
    for _ in range(2):
        engine.use_demo()
        assert engine.now().source.name == PIECES[2].title


@pytest.mark.realtime
def test_the_analysis_panel_runs_on_the_engines_clock(engine, tmp_path):
    engine.use_file(saved(tmp_path / "long.wav", note(220, 200)))

    def inspected():
        contours = (inspection := engine.inspection()) and inspection.contours
        return contours and all(len(each.time_s) > 50 for each in contours.values()) and contours

    contours = wait_for(inspected, 120)
    assert set(contours) == {"yin", "hps", "vmd"}
    for frames in contours.values():
        assert np.median(frames.f0_hz) == pytest.approx(220, abs=1)
        assert frames.time_s[-1] == pytest.approx(engine.now().time_s, abs=1)
