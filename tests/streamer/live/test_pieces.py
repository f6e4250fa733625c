"""A piece in the live pipeline, on the demo's synthetic ud and its score."""

import shutil

import numpy as np
import pytest

from seyir.dashboard import wire
from seyir.dsp.errors import SeyirError
from seyir.recordings import PIECES, SCORES_FOLDER
from seyir.streamer.files.audiofile import AudioFile
from seyir.streamer.live.engine import Engine
from seyir.streamer.live.outputs import osc_messages
from seyir.streamer.live.pipeline import LivePipeline
from seyir.streamer.live.state import Settings, SourceStatus
from seyir.streamer.takes import TakeStore
from tests.support.live import HandSource, note

DEMO = next(piece for piece in PIECES if piece.makam == "nihavent")
SCORE = next(SCORES_FOLDER.glob("nihavent*"))


def heard(settings, *, seconds, speed=1.0):
    """The present after each tenth of a second. A `speed` transposes the sound as well."""
    pipeline = LivePipeline(settings, threaded=False)
    with AudioFile(DEMO.audio_path) as audio:
        pipeline.begin(audio.sample_rate * speed)
        for _ in range(10 * seconds):
            pipeline.push(audio.read(audio.sample_rate // 10))
            yield pipeline.now(SourceStatus())


def test_a_chosen_piece_gives_the_makam_her_karar_and_the_written_note(tmp_path):
    nows = list(heard(Settings(scores=tmp_path, piece=SCORE.stem), seconds=12, speed=1.1))
    assert (nows[0].reading.makam, nows[0].provisional) == ("nihavent", True)
    assert nows[-1].reading.tonic_hz == pytest.approx(1.1 * DEMO.tonic_hz, rel=0.005)
    assert not nows[-1].provisional
    sent = [wire.now(now) for now in nows[40:] if now.held]
    agree = [n["place"]["step"]["name"] == n["label"]["perde"] for n in sent if n["place"]["step"]]
    assert len(agree) > 10
    assert np.mean(agree) > 0.95
    written = wire.piece(nows[-1])["commas"]
    assert written[-1] == 0
    assert {n["place"]["step"]["commas"] for n in sent if n["place"]["step"]} <= set(written)


def test_a_piece_is_found_in_her_library_and_not_among_the_demos(tmp_path):
    *_, last = heard(Settings(scores=tmp_path), seconds=20)
    assert last.piece is None
    shutil.copy(SCORE, tmp_path)
    *_, last = heard(Settings(scores=tmp_path), seconds=20)
    assert (last.piece_name, last.piece.chosen) == (SCORE.stem, False)
    score = last.piece.score
    assert osc_messages(last)["/seyir/piece"] == [SCORE.stem, score.title, score.composer]


def test_a_take_knows_its_piece_and_a_piece_that_is_removed_is_let_go(tmp_path):
    (scores := tmp_path / "scores").mkdir()
    takes = TakeStore(tmp_path / "takes")
    with Engine(Settings(scores=scores), takes=takes, audible=False) as engine:
        with pytest.raises(SeyirError, match="no score 'mine'"):
            engine.configure(piece="mine")
        shutil.copy(SCORE, scores / "mine.txt")
        engine.reload_scores()
        with pytest.raises(SeyirError, match="no makam"):
            engine.configure(piece="mine", makam="xyz")
        assert engine.now().piece is None
        engine.configure(piece="mine")
        source = HandSource(engine)
        source.play(note(220, 0.5))
        take_id = engine.start_take()
        source.play(note(220, 0.5))
        engine.stop_take()
        assert takes.open(take_id).about.piece == "mine"
        (scores / "mine.txt").unlink()
        engine.reload_scores()
        assert (engine.now().settings.piece, engine.now().piece) == (None, None)
