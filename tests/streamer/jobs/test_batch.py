import multiprocessing
import os
import subprocess
import sys
from pathlib import Path

import pytest

from seyir.dsp.errors import InputWarning, SeyirError, UsageError
from seyir.streamer.jobs.batch import Batch
from tests.support.archive import obey
from tests.support.waiting import wait_for

TABLE = "time_s,f0_hz\n" + "".join(f"{row / 100},220\n" for row in range(20))


def run(folder, names, jobs, results):
    batch = Batch(folder / f"{name}.wav" for name in names.split())
    results.extend(result for _, result in batch.run(obey, jobs=jobs))


def test_a_folder_gives_its_audio_by_name_or_by_content(tmp_path):
    files = {
        "b.MP3": "",
        "a.wav": "",
        "a.f0.csv": TABLE,
        "a.sonified.wav": "",
        "._a.wav": "",
        ".trash/c.wav": "",
        "cover.jpg": "\0\1",
        "labels.csv": "file,makam,tonic\n" + "a.wav,rast,220\n" * 20,
        "notes.txt": "1. Breathe\n",
        "ders/kayıt": "fLaC",
        "ders/track.txt": TABLE,
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    audio = [tmp_path / name for name in ("a.wav", "b.MP3", "ders/kayıt")]
    assert Batch([tmp_path, tmp_path / "a.wav"]).files == audio
    assert Batch([tmp_path], tables=True).files == [*audio, tmp_path / "ders/track.txt"]


def test_a_folder_with_no_audio_is_one_line(tmp_path):
    with pytest.raises(SeyirError, match=r"^.*: there is no audio in this folder\.\Z"):
        list(Batch([tmp_path]).run(obey))


@pytest.mark.parametrize("jobs", [1, 2])
def test_failures_are_listed_after_the_last_file(tmp_path, jobs):
    results = []
    with pytest.warns(InputWarning, match="cut short"), pytest.raises(SeyirError) as raised:
        run(tmp_path, "refuse a bug warn b", jobs, results)
    assert results == ["a", "warn", "b"]
    assert str(raised.value).replace(f"{tmp_path}{os.sep}", "").splitlines() == [
        "2 of 5 inputs failed:",
        "  refuse.wav: is not audio.",
        "  bug.wav: Seyir failed on it (ZeroDivisionError: division by zero).",
    ]


def test_workers_run_at_once_on_one_thread_and_answer_in_order(tmp_path, monkeypatch):
    monkeypatch.delenv("OPENBLAS_NUM_THREADS", raising=False)
    results = []
    run(tmp_path, "wait threads go", 2, results)
    assert results == ["wait", "1", "go"]
    assert "OPENBLAS_NUM_THREADS" not in os.environ


def test_a_crash_costs_only_its_own_file(tmp_path):
    results = []
    with pytest.raises(SeyirError, match=r"1 of 5 inputs failed:\n.*crash\.wav: .*crashed"):
        run(tmp_path, "crash wait a b go", 2, results)
    assert results == ["wait", "a", "b", "go"]


def test_wrong_usage_ends_the_run():
    with pytest.raises(UsageError, match="--makam is wrong"):
        run(Path(), "misuse a", 2, [])


def test_stopping_early_leaves_no_worker_and_no_result_half_written(tmp_path):
    results = Batch([tmp_path / "wait.wav", tmp_path / "hang.wav"]).run(obey, jobs=2)
    next(results)
    results.close()
    assert multiprocessing.active_children() == []
    assert not (tmp_path / "half-written").exists()
    assert os.name == "nt" or list(tmp_path.iterdir()) == [tmp_path / "go"]


@pytest.mark.skipif(os.name == "nt", reason="needs SIGKILL")
def test_busy_workers_end_when_their_parent_is_killed(tmp_path):
    script = (
        "import pathlib, sys; from seyir.streamer.jobs.pool import in_workers; "
        "from tests.support.archive import obey; "
        "list(in_workers(obey, [pathlib.Path(sys.argv[1])], 1))"
    )
    with subprocess.Popen(
        [sys.executable, "-c", script, tmp_path / "hang.wav"], stdout=subprocess.PIPE
    ) as parent:
        wait_for((tmp_path / "go").exists, 60)
        parent.kill()
        parent.communicate(timeout=30)  # the pipe stays open while any worker lives
    assert list(tmp_path.iterdir()) == [tmp_path / "go"]
