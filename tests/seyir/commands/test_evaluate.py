import json
from pathlib import Path

import pytest

from tests.support.melodies import play, save_audio, save_table, scale


def table(name, values):
    rows = "".join(f"{index / 100},{hz}\n" for index, hz in enumerate(values))
    Path(name).write_text("time_s,f0_hz\n" + rows)
    return name


def test_each_measure_has_its_value(seyir):
    reference = table("true.csv", [200] * 8 + [0] * 2)
    estimate = table("ours.csv", [200, 200, 200, 202, 202, 220, 400, 0, 0, 200])
    scores = json.loads(seyir("evaluate", estimate, reference, "--json")[1])
    assert scores == pytest.approx(
        {
            "voicing_recall": 7 / 8,
            "voicing_false_alarm": 1 / 2,
            "raw_pitch_accuracy": 5 / 8,
            "raw_chroma_accuracy": 6 / 8,
            "overall_accuracy": 6 / 10,
            "mean_relative_error": (0.01 + 0.01 + 0.1 + 1) / 7,
            "median_error_cents": 17.226,
        },
        rel=1e-4,
    )
    strict = seyir("evaluate", estimate, reference, "--tolerance", 10)[1]
    assert "raw pitch accuracy     37.50 %" in strict


def test_audio_is_tracked_first(seyir):
    frames = play(scale(note_s=0.3))
    files = save_audio(Path("take.wav"), frames), save_table(Path("true.csv"), frames)
    assert json.loads(seyir("evaluate", *files, "--json")[1])["overall_accuracy"] > 0.95
    assert seyir("evaluate", *reversed(files))[0] == 2


def test_an_empty_estimate_misses_everything_and_an_empty_reference_is_refused(seyir):
    empty, full = table("empty.csv", []), table("full.csv", [200] * 5)
    scores = json.loads(seyir("evaluate", empty, full, "--json")[1])
    assert (scores["raw_pitch_accuracy"], scores["mean_relative_error"]) == (0, None)
    assert seyir("evaluate", full, empty)[0] == 1
