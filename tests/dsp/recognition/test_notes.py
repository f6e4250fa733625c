"""The note segmenter and the memory."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from seyir.dsp.frames import Frames
from seyir.dsp.recognition.memory import COMMA_BINS, PitchStatistics, StatisticsUpdate
from seyir.dsp.recognition.notes import NoteSegmenter
from seyir.dsp.recognition.ticks import to_commas
from tests.support.melodies import KARAR_HZ, play, tune

KARAR = to_commas(KARAR_HZ)
PHRASES = [(0, 1), (13, 0.5), (22, 0.5), (None, 0.6), (8, 0.4), (0, 2), (None, 3), (31, 1)]


def notes_of(frames, cuts=()):
    segmenter = NoteSegmenter()
    parts = zip(*(np.split(column, cuts) for column in frames), strict=True)
    notes = [note for part in parts for note in segmenter.push(Frames(*part)).notes]
    return notes + segmenter.unfinished(ended=True)


@pytest.mark.parametrize("hop_s", [0.002, 0.0116, 0.02])
def test_notes_are_heard_through_vibrato_at_any_hop(hop_s):
    notes = notes_of(play(PHRASES, vibrato_commas=1.2, hop_s=hop_s))
    assert [n.commas - KARAR for n in notes] == pytest.approx([0, 13, 22, 8, 0, 31], abs=0.4)
    assert [n.duration_s for n in notes] == pytest.approx([1, 0.5, 0.5, 0.4, 2, 1], abs=0.1)
    assert notes[2].rest_after_s == pytest.approx(0.6, abs=0.05)
    assert notes[2].step_out_commas == pytest.approx(-14, abs=0.6)
    assert notes[4].step_out_commas == notes[5].step_in_commas == 0


@settings(max_examples=20)
@given(st.lists(st.integers(0, 1800), max_size=40))
def test_the_sizes_of_pushes_change_nothing(cuts):
    frames = play(PHRASES, vibrato_commas=2.5)
    assert np.array(notes_of(frames, sorted(cuts))) == pytest.approx(np.array(notes_of(frames)))


def test_a_jump_in_time_is_a_rest():
    frames = play([(0, 1), (0, 1), (22, 1)])
    frames.time_s[200:] += 1e7
    frames.time_s[400:] -= 2e7
    assert [round(note.commas - KARAR) for note in notes_of(frames)] == [0, 0, 22]


def test_impossible_pitches_are_unvoiced():
    f0_hz = np.repeat([np.nan, np.inf, -220, 3, 1e6], 100)
    assert notes_of(Frames(np.arange(500) * 0.01, f0_hz, np.ones(500))) == []


def test_memory_keeps_the_opening_and_the_close_apart():
    middle = tune(150, degrees=(8, 13, 22, 31))
    memory = PitchStatistics()
    memory.add(StatisticsUpdate(NoteSegmenter().push(play([(53, 3), *middle, (0, 3), (None, 2)]))))
    peak = {
        row: memory[row].argmax() / COMMA_BINS - KARAR for row in ("first", "last", "phrase end")
    }
    assert peak == pytest.approx({"first": 53, "last": 0, "phrase end": 0}, abs=0.4)
