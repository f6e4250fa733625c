"""`seyir identify` and `seyir train`."""

import json
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
import soundfile

from seyir.dsp.frames import Frames, between, join
from seyir.recordings import PIECES, SCORES_FOLDER
from seyir.streamer.files.tables import read_contour
from seyir.streamer.live.makam_tracker import MakamTracker
from seyir.streamer.live.state import Settings
from tests.support.melodies import play, save_table, tune
from tests.support.tones import RATE, noise, tone

HICAZ, USSAK = (next(p for p in PIECES if p.makam == makam) for makam in ("hicaz", "ussak"))
ONE_JOB = ("--jobs", 1)
EMPTY = {"makam": None, "tonic_hz": None, "confidence": 0, "candidates": []}
EMPTY |= {"piece": None, "other": 0, "near": None}
RAGAS = {"Bhupali": (0, 9, 18, 31, 40, 53), "Todi": (0, 4, 13, 27, 31, 35, 49)}


@pytest.fixture
def identify(seyir):
    def identify(*words):
        status, out, err = seyir("identify", "--json", *ONE_JOB, *words)
        assert (status, err) == (0, "")
        return [json.loads(line) for line in out.splitlines()]

    return identify


def raga(name, seed, karar_hz):
    return play([*tune(40, seed=seed, degrees=RAGAS[name]), (0, 2)], karar_hz=karar_hz, hop_s=0.02)


def test_a_recording_and_its_table_give_one_answer(identify):
    answers = identify(HICAZ.audio_path, HICAZ.truth_path)
    assert [answer["file"] for answer in answers] == [str(HICAZ.audio_path), str(HICAZ.truth_path)]
    for answer in answers:
        assert list(answer) == ["file", *EMPTY]
        assert answer["tonic_hz"] == pytest.approx(330, abs=1)
        assert answer["confidence"] > 0.6  # Hümâyûn, of the same scale, has most of the rest
        best = {
            "makam": "hicaz",
            "tonic_hz": answer["tonic_hz"],
            "probability": answer["confidence"],
        }
        assert answer["candidates"][0] == best


def test_the_plain_answer_names_the_perde_and_the_ahenk(seyir):
    out = seyir("identify", HICAZ.truth_path)[1]
    assert re.search(r"Hicaz on (329|330)\.\d Hz \(Dügâh, Bolahenk\), [6-9]\d%", out)


def test_sounds_that_are_not_melodies(identify):
    siren_hz = 700 + 250 * np.sin(np.arange(12 * RATE) / RATE)
    sounds = {
        "silence": np.zeros(RATE),
        "noise": noise(4),
        "drone": tone(147, 8),
        "siren": tone(siren_hz),
    }
    for name, samples in sounds.items():
        soundfile.write(f"{name}.wav", samples, RATE)
    silence, *others = identify(*(f"{name}.wav" for name in sounds))
    assert silence == {"file": "silence.wav", **EMPTY}
    assert max(answer["confidence"] for answer in others) < 0.3


def test_until_hears_nothing_later(identify):
    lines = USSAK.truth_path.read_text().splitlines(keepends=True)
    Path("cut.csv").write_text("".join(lines[:2100]))
    whole, cut, sound = identify(USSAK.truth_path, "cut.csv", USSAK.audio_path, "--until", 20)
    assert whole["candidates"] == cut["candidates"]
    assert sound["confidence"] == pytest.approx(whole["confidence"], abs=0.15)
    assert identify(USSAK.audio_path, "--until", 0)[0]["makam"] is None


def test_every_gives_what_the_page_shows(identify, seyir):
    lines = identify(HICAZ.truth_path, "--every", 2.5, "--until", 31)
    assert [line["time_s"] for line in lines] == [2.5 * count for count in range(1, 13)]
    assert (lines[0]["shown"]["makam"], lines[0]["shown"]["tonic_hz"]) == (None, None)
    assert lines[-1]["candidates"] == identify(HICAZ.truth_path, "--until", 30)[0]["candidates"]
    tracker, frames = MakamTracker(Settings()), read_contour(HICAZ.truth_path)
    for second in range(30):
        tracker.push(between(frames, second, second + 1), np.empty(0, "f"), RATE)
    shown = identify(HICAZ.truth_path, "--every", 1, "--until", 30)[-1]["shown"]
    assert (shown["makam"], shown["tonic_hz"]) == ("hicaz", tracker.reading.tonic_hz)
    assert "0:30 Hicaz on 3" in seyir("identify", HICAZ.truth_path, "--every", 30)[1]
    kept = "identify", HICAZ.truth_path, "--every", 20, "--out", "out", "--resume", "--json"
    assert seyir(*kept) == seyir(*kept)
    assert len(Path("out/hicaz-ney.f0.jsonl").read_text().splitlines()) == 2


def test_a_library_names_the_piece(identify):
    for words in ((), ("--until", 30), ("--every", 30)):
        answer = identify(USSAK.truth_path, "--scores", SCORES_FOLDER, *words)[-1]
        assert (answer["makam"], answer["confidence"] > 0.9) == ("ussak", True)
        assert answer["piece"].startswith("ussak--")
    assert identify(USSAK.truth_path)[0]["piece"] is None


def test_a_concert_is_listed_piece_by_piece(identify):
    pieces, parts, start_s = (HICAZ, USSAK, HICAZ), [], 0.0
    for piece, ratio in zip(pieces, (1, 1.12, 0.9), strict=True):
        time_s, f0_hz, confidence = read_contour(piece.truth_path)
        parts.append(Frames(time_s + start_s, f0_hz * ratio, confidence))
        start_s += time_s[-1] + 6
    save_table(Path("concert.csv"), join(parts))
    lines = identify("concert.csv", "--pieces")
    assert [line["makam"] for line in lines] == [piece.makam for piece in pieces]
    times_s = [[line["start_s"], line["end_s"]] for line in lines]
    assert times_s == pytest.approx(np.array([part.time_s[[0, -1]] for part in parts]), abs=2)


def test_locks_take_any_spelling(identify, seyir):
    assert identify(HICAZ.truth_path, "--makam", "HÜMÂYUN")[0]["makam"] == "hicaz_humayun"
    assert identify(HICAZ.truth_path, "--tonic", 164.321)[0]["tonic_hz"] == 164.321
    status, _, err = seyir("identify", HICAZ.truth_path, "--makam", "hicas")
    assert (status, "Did you mean hicaz" in err) == (2, True)


def test_hpcp_refuses_a_table(seyir):
    status, _, err = seyir(
        "identify", HICAZ.truth_path, "--recognizer", "svm", "--features", "hpcp"
    )
    assert (status, "HPCP needs sound" in err) == (1, True)


def test_a_folder_is_resumed_past_a_bad_file(seyir):
    for name, piece in (("in/a/take.csv", HICAZ), ("in/b/take.csv", USSAK)):
        Path(name).parent.mkdir(parents=True)
        shutil.copy(piece.truth_path, name)
    Path("in/broken.wav").write_bytes(b"\0\1" * 99)
    status, first, err = seyir("identify", "in", "--json", "--out", "out", "--jobs", 2)
    assert (status, "broken.wav" in err) == (1, True)
    kept = {path: path.stat().st_mtime_ns for path in sorted(Path("out").glob("*.json"))}
    answers = [json.loads(path.read_bytes()) for path in kept]
    assert [(one["version"], one["makam"]) for one in answers] == [(1, "hicaz"), (1, "ussak")]
    assert seyir("identify", "in", "--json", "--out", "out", "--resume")[1] == first
    assert kept == {path: path.stat().st_mtime_ns for path in kept}
    again = seyir("identify", "in", "--out", "out", "--resume", "--makam", "saba", *ONE_JOB)[1]
    assert again.count("Sabâ") == 2


def test_a_trained_model_knows_the_users_labels(seyir, identify):
    rows = ["file;raga;tonic"]
    for name in RAGAS:
        for seed in range(3):
            save_table(Path(f"{name} {seed}.csv"), raga(name, seed, 150 + 30 * seed))
            rows.append(f"{name} {seed}.csv;{name};{f'{150 + 30 * seed},0' if seed else ''}")
    Path("labels.csv").write_text("\n".join(rows))
    status, out, err = seyir("train", "labels.csv", "--out", "ragas.npz", *ONE_JOB)
    assert (status, "6 of 6" in out, "final note" in err) == (0, True, True)
    for name in RAGAS:
        save_table(Path("new.csv"), raga(name, 9, 333))
        answer = identify("new.csv", "--model", "ragas.npz")[0]
        assert (answer["makam"], round(answer["tonic_hz"])) == (name, 333)
    assert identify("new.csv", "--model", "ragas.npz", "--makam", "TODİ")[0]["makam"] == "Todi"
    locked = identify(HICAZ.truth_path, "--model", "ragas.npz", "--makam", "hicaz")[0]
    assert round(locked["tonic_hz"]) == 330


@pytest.mark.parametrize(
    ("rows", "out", "status", "words"),
    [
        ("a.csv,hicaz,220", "m.npz", 1, "from 2 to 200 labels"),
        ("a.csv,hicaz,220\nb.csv,rast,220", "m.npz", 1, "there is no file b.csv"),
        ("a.csv,hicaz,220\nshort.csv,rast,220", "m.npz", 1, "short.csv: has under 3 s"),
        ("a.csv,hicaz,220\nshort.csv,rast,220", "a.csv", 2, "is not a model"),
    ],
)
def test_training_that_cannot_work_writes_nothing(seyir, rows, out, status, words):
    shutil.copy(HICAZ.truth_path, "a.csv")
    save_table(Path("short.csv"), play([(0, 1)]))
    Path("labels.csv").write_text(rows)
    before = {path: path.read_bytes() for path in Path().iterdir()}
    code, _, err = seyir("train", "labels.csv", "--out", out, *ONE_JOB)
    assert (code, words in err) == (status, True)
    assert before == {path: path.read_bytes() for path in Path().iterdir()}
