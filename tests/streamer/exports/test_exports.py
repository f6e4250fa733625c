import csv
import io

import mido
import numpy as np
import pytest
import soundfile

from seyir.dsp.frames import NO_FRAMES
from seyir.dsp.practice.bands import bands_of
from seyir.dsp.tuning.tunings import AEU
from seyir.streamer.exports import EXPORTS
from seyir.streamer.exports.clips import clip_wav
from seyir.streamer.files.tables import read_contour
from tests.support.melodies import KARAR_HZ, play, save_audio

GRID = AEU.grid(makam="ussak", tonic_hz=KARAR_HZ)
BANDS = bands_of(GRID.makam)
FRAMES = play([(0, 1), (6.5, 0.5), (None, 1), (22.4, 1)])
NOTES_HZ = [KARAR_HZ * 2 ** (commas / 53) for commas in (0, 6.5, 22.4)]


def midi(frames):
    return mido.MidiFile(
        file=io.BytesIO(EXPORTS["midi"].render(frames, GRID, BANDS)), charset="utf-8"
    )


def test_the_contour_reads_back_with_its_rests(tmp_path):
    path = tmp_path / "contour.csv"
    path.write_bytes(EXPORTS["contour"].render(FRAMES, GRID, BANDS))
    assert np.loadtxt(path, delimiter=",")[:, 1].min() > 200
    back = read_contour(path)
    assert back.time_s == pytest.approx(FRAMES.time_s, abs=1e-4)
    assert back.f0_hz == pytest.approx(FRAMES.f0_hz, abs=1e-3)


def test_a_note_is_a_time_a_pitch_a_duration_and_a_label():
    heading, *rows = csv.reader(EXPORTS["notes"].render(FRAMES, GRID, BANDS).decode().splitlines())
    assert heading == ["# time_s", "f0_hz", "duration_s", "perde"]
    starts_s, hz, durations_s = np.array([row[:3] for row in rows], float).T
    assert [*starts_s, *durations_s] == pytest.approx([0, 1, 2.5, 1, 0.5, 1], abs=0.05)
    assert hz == pytest.approx(NOTES_HZ, abs=0.05)
    assert [row[3] for row in rows] == ["Dügâh +0.0", "Segâh -1.5", "Nevâ +0.4"]


def test_a_synthesizer_would_sound_the_commas():
    controls, bend_range, bend, now_s, heard, sounding = {}, None, 0, 0.0, [], set()
    for message in midi(FRAMES):
        now_s += message.time
        if message.type == "control_change":
            controls[message.control] = message.value
            if message.control == 6 and controls[101] == controls[100] == 0:
                bend_range = message.value
        elif message.type == "pitchwheel":
            assert not sounding
            bend = message.pitch / 8192 * bend_range
        elif message.type == "note_on":
            sounding.add(message.note)
            heard.append((now_s, 440 * 2 ** ((message.note + bend - 69) / 12)))
        elif message.type == "note_off":
            sounding.remove(message.note)
    assert not sounding
    assert [time_s for time_s, _ in heard] == pytest.approx([0, 1, 2.5], abs=0.05)
    assert [hz for _, hz in heard] == pytest.approx(NOTES_HZ, abs=0.05)
    assert now_s == pytest.approx(3.5, abs=0.05)


def test_silence_exports_as_empty_files():
    assert EXPORTS["contour"].render(NO_FRAMES, GRID, BANDS) == b"# time_s,f0_hz\n"
    assert EXPORTS["notes"].render(NO_FRAMES, GRID, BANDS).count(b"\n") == 1
    assert not [message for message in midi(NO_FRAMES) if message.type == "note_on"]


def test_a_clip_holds_the_place_that_was_asked_for(tmp_path):
    path = save_audio(tmp_path / "take.flac", play([(0, 3), (31, 4), (0, 3)]))
    samples, rate = soundfile.read(io.BytesIO(clip_wav(path, 4.5, 5.5)))
    assert len(samples) / rate == pytest.approx(3, abs=0.01)
    assert np.abs(np.fft.rfft(samples)).argmax() / 3 == pytest.approx(330, abs=1)
