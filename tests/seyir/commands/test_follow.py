import csv

import pytest

from seyir.dsp.frames import between
from tests.support.melodies import play, save_audio, save_table
from tests.support.repertoire import name_of, piece, save_library, seconds_of

NOTES = piece(1)[:36]
TAKE = play([(None, 1), *NOTES], karar_hz=196)


@pytest.fixture
def follow(seyir, tmp_path):
    save_library(tmp_path, [1])

    def follow(file):
        status, output, _ = seyir("follow", file, "--score", f"{name_of(1)}.txt")
        assert status == 0
        assert output.startswith("time_s,row,")
        return list(csv.DictReader(output.splitlines()))

    return follow


@pytest.mark.parametrize(("save", "name"), [(save_table, "take.csv"), (save_audio, "take.wav")])
def test_each_line_gives_the_place_from_the_sound_so_far(follow, tmp_path, save, name):
    lines = follow(save(tmp_path / name, TAKE))
    assert len(lines) >= 10 * TAKE.time_s[-1]
    assert lines[0]["row"] == ""
    late = next(line for line in lines if float(line["time_s"]) > seconds_of(NOTES[:34]) + 1.25)
    assert (late["row"], late["section"]) == ("35", "2. HANE")
    assert float(late["karar_hz"]) == pytest.approx(196, rel=0.004)
    cut = follow(save(tmp_path / name, between(TAKE, 0, 9.3)))[:-2]
    assert cut == lines[: len(cut)]


def test_a_missing_score_is_named(seyir, tmp_path):
    status, output, errors = seyir(
        "follow", save_table(tmp_path / "t.csv", TAKE), "--score", "x.txt"
    )
    assert (status, output) == (1, "")
    assert "x.txt: there is no such file" in errors
