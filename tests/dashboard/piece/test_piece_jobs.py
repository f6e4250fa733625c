"""The piece view's analyses, without a page."""

import json
import shutil

import numpy as np

from seyir.dashboard.piece import jobs
from seyir.recordings import PIECES, SCORES_FOLDER
from seyir.streamer.analysis.offline import load_contour
from seyir.streamer.scores.reading import read_score
from seyir.streamer.takes import TakeAbout, TakeStore

SONG = PIECES[-1]


def take_of(frames, folder):
    store = TakeStore(folder)
    writer = store.begin(8000, TakeAbout())
    writer.write(np.zeros(round(8000 * frames.time_s[-1]), np.float32), frames)
    writer.close()
    return store.open(writer.id)


def test_a_take_without_a_piece_is_looked_up_in_the_library(tmp_path):
    take = take_of(load_contour(SONG.truth_path), tmp_path)
    library = shutil.copytree(SCORES_FOLDER, tmp_path / "scores")
    assert jobs.find(take, library, False) == SONG.score_path.stem
    (library / SONG.score_path.name).unlink()
    assert jobs.find(take, library, False) is None


def test_the_demo_song_needs_no_practice_and_its_sixteenths_are_right_but_brief(tmp_path):
    take, score = take_of(load_contour(SONG.truth_path), tmp_path), read_score(SONG.score_path)
    review = json.loads(jobs.review(score, False, take, "en"))
    assert (review["first"], len(review["bars"]), review["counts"]["wrong"]) == ([], 12, 0)
    verdicts = {note["note"]: note["verdict"] for note in review["notes"]}
    sixteenths = [at for at, note in enumerate(score.notes) if 16 * note.value == 1]
    assert {verdicts[at] for at in sixteenths} <= {"brief", "in tune"}
