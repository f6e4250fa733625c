import shutil
from pathlib import Path

import pytest

from seyir.dsp.errors import SeyirError
from seyir.streamer.jobs.results import Results

RECORD = ".seyir.csv.jsonl"


@pytest.fixture
def track(tmp_path):
    """Stands for a run with --resume. Gives each input's stem, and the inputs that were due."""

    def track(*names, recipe="yin", out="out"):
        files = [tmp_path / name for name in names]
        (tmp_path / out).mkdir(exist_ok=True)
        for file in files:
            if not file.exists():
                file.parent.mkdir(exist_ok=True)
                file.write_text(str(file))
        results = Results(tmp_path / out, files, suffixes=[".csv"], recipe=recipe)
        due = [name for name, file in zip(names, files, strict=True) if not results.is_done(file)]
        for name in due:
            (tmp_path / out / f"{results.stems[tmp_path / name]}.csv").write_text(name)
            results.record(tmp_path / name)
        return [results.stems[file] for file in files], due

    return track


def test_equal_stems_are_told_apart_by_kind_or_folder(track):
    stems, _ = track("a.wav", "a.flac", "x/b.wav", "y/B.wav", "x/c.wav")
    assert stems == ["a-wav", "a-flac", "x-b", "y-B", "c"]


def test_stems_that_a_mac_takes_as_one(track):
    stems, _ = track("x/\u015f.wav", "y/s\u0327.wav")
    assert stems == ["x-\u015f", "y-s\u0327"]


def test_stems_too_long_to_differ_are_numbered(track):
    stems, _ = track("n" * 240 + "1.wav", "n" * 240 + "2.wav")
    assert stems == ["n" * 200 + "-1", "n" * 200 + "-2"]


def test_a_later_run_keeps_each_input_to_its_own_result(track):
    assert track("x/a.wav")[0] == ["a"]
    assert track("y/a.wav")[0] == ["a-wav"]
    assert track("y/a.wav", "x/a.wav") == (["a-wav", "a"], [])


def test_an_input_is_never_replaced(track):
    assert track("out/a.csv")[0] == ["a-csv"]


def test_only_what_is_up_to_date_is_done(track, tmp_path):
    names = ["same.wav", "edited.wav", "lost.wav", "spoiled.wav"]
    track(*names)
    (tmp_path / "edited.wav").write_text("another recording")
    (tmp_path / "out/lost.csv").unlink()
    (tmp_path / "out/spoiled.csv").write_text("time_s")
    with (tmp_path / "out" / RECORD).open("a") as record:
        record.write('\n{"version": 1, "st')
    assert track(*names)[1] == names[1:]
    assert track(*names)[1] == []
    assert track(*names, recipe="hps")[1] == names


def test_an_archive_that_moved_is_still_done(track, tmp_path):
    track("x/a.wav")
    (tmp_path / "x").rename(tmp_path / "y")
    assert track("y/a.wav") == (["a"], [])


def test_a_record_of_version_1_is_read_and_a_newer_one_refused(track, tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out/taksim.csv").touch()
    shutil.copy(Path(__file__).with_name("results-v1.jsonl"), tmp_path / "out" / RECORD)
    assert track("taksim.wav")[0] == ["taksim-wav"]
    (tmp_path / "out" / RECORD).write_text('{"version": 2}')
    with pytest.raises(SeyirError, match="newer Seyir"):
        track("taksim.wav")
