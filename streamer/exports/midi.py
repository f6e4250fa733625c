"""MIDI in which each note is the nearest key, bent to the pitch that was played."""

import io
import math
from collections.abc import Iterator

import mido

from seyir.dsp.frames import Frames
from seyir.dsp.practice.bands import Bands
from seyir.dsp.practice.notes import QUICKEST_S, Note, find_notes
from seyir.dsp.tuning.grid import Grid
from seyir.streamer.exports.layers import note_labels

BEND_RANGE_SEMITONES = 2

_TICKS_PER_BEAT = 500
_TICKS_PER_S = 1000
_LEGATO_S = 0.2  # a note lasts through a glide this short into the next
# Registered parameter 0 sets the bend range; the null parameter then guards it from stray data.
_SET_BEND_RANGE = ((101, 0), (100, 0), (6, BEND_RANGE_SEMITONES), (38, 0), (101, 127), (100, 127))


def midi_file(frames: Frames, grid: Grid, bands: Bands) -> bytes:
    """One track on one channel, in the recording's own time, with each perde as a text event."""
    tempo_us = 1_000_000 * _TICKS_PER_BEAT // _TICKS_PER_S
    track = mido.MidiTrack([mido.MetaMessage("set_tempo", tempo=tempo_us)])
    track.extend(mido.Message("control_change", control=c, value=v) for c, v in _SET_BEND_RANGE)
    now = 0
    notes = find_notes(frames, shortest_s=QUICKEST_S)
    for time_s, message in _events(notes, note_labels(notes, grid, bands)):
        message.time = max(round(time_s * _TICKS_PER_S) - now, 0)
        now += message.time
        track.append(message)
    song = mido.MidiFile(type=0, ticks_per_beat=_TICKS_PER_BEAT, charset="utf-8", tracks=[track])
    data = io.BytesIO()
    song.save(file=data)
    return data.getvalue()


def _events(notes: list[Note], labels: list[str]) -> Iterator[tuple[float, mido.Message]]:
    next_starts_s = [*(note.start_s for note in notes[1:]), math.inf]
    for note, label, next_s in zip(notes, labels, next_starts_s, strict=False):
        pitch = 69 + 12 * math.log2(note.hz / 440)
        key = round(pitch)
        if not 0 <= key <= 127:
            continue
        bend = round((pitch - key) / BEND_RANGE_SEMITONES * 8192)
        yield note.start_s, mido.MetaMessage("text", text=label)
        yield note.start_s, mido.Message("pitchwheel", pitch=bend)
        yield note.start_s, mido.Message("note_on", note=key, velocity=80)
        end_s = next_s if next_s - note.end_s < _LEGATO_S else note.end_s
        yield end_s, mido.Message("note_off", note=key)
