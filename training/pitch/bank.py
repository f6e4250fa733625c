"""Recorded notes and synthetic speech, rendered once and kept in the working folder.

The notes are those of Frank Wen's FluidR3 General MIDI sound font (MIT licence), played by
FluidSynth. The speech is eSpeak NG's.
"""

import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple

import mido
import numpy as np
import soundfile
from scipy.signal import resample_poly

from seyir.dsp.frames import Samples

RATE = 16000
NOTE_S = 2.5
KEY_STEP = 3

# General MIDI program: the lowest and the highest key that it is played at.
SUSTAINED = {
    21: (53, 84), 22: (58, 88), 40: (55, 91), 41: (48, 84), 42: (36, 84), 43: (28, 55),
    52: (48, 79), 53: (48, 79), 56: (54, 84), 57: (40, 72), 58: (29, 58), 59: (54, 82),
    60: (41, 77), 64: (56, 87), 65: (49, 81), 66: (44, 76), 67: (36, 69), 68: (58, 94),
    69: (52, 81), 70: (34, 79), 71: (50, 96), 72: (74, 101), 73: (59, 97), 74: (60, 91),
    75: (60, 90), 77: (55, 84), 79: (60, 88), 110: (55, 91), 111: (55, 84),
}  # fmt: skip
PLUCKED = {
    0: (33, 96), 4: (40, 88), 15: (48, 88), 24: (40, 85), 25: (40, 88), 26: (40, 84),
    27: (40, 84), 46: (40, 94), 104: (48, 78), 105: (48, 90), 106: (50, 80), 107: (52, 86),
}  # fmt: skip
BASSES = {32: (28, 58), 33: (28, 58), 35: (28, 58), 38: (28, 58)}
PADS = {
    11: (53, 86), 16: (43, 85), 19: (43, 85), 29: (40, 76), 45: (40, 85), 48: (36, 90),
    49: (36, 90), 50: (43, 85), 61: (46, 82), 89: (43, 85),
}  # fmt: skip
DRUM_KEYS = (35, 36, 38, 40, 42, 46, 45, 51, 54, 49, 37, 39, 60, 61, 62, 63, 64, 69, 70, 41)
_LANGUAGES = ("tr", "en", "de", "fr", "es", "it", "ru", "hi")
_SPEAKERS = ("m1", "m2", "m3", "m4", "m7", "f1", "f2", "f3", "f4", "f5")


class Bank(NamedTuple):
    """`notes[program]` has a row for every third key, from the program's lowest."""

    notes: dict[int, Samples]
    drums: Samples
    speech: list[Samples]
    ambience: list[Samples]


def key_range(program: int) -> tuple[int, int]:
    return (SUSTAINED | PLUCKED | BASSES | PADS)[program]


def load_bank(sound_font: Path, noise: Path, cache: Path) -> Bank:
    if not cache.exists():
        rng = np.random.default_rng(0)
        arrays = _play(sound_font)
        arrays |= {f"speech{n}": _speak(rng) for n in range(40)}
        arrays |= {f"ambience{n}": _read(file) for n, file in enumerate(sorted(noise.iterdir()))}
        np.savez(cache, allow_pickle=False, **arrays)
    stored = dict(np.load(cache))
    return Bank(
        {int(name): rows for name, rows in stored.items() if name.isdigit()},
        stored["drums"],
        [sound for name, sound in stored.items() if name.startswith("speech")],
        [sound for name, sound in stored.items() if name.startswith("ambience")],
    )


def _read(path: Path) -> Samples:
    sound, rate = soundfile.read(path, dtype="float32", always_2d=True)
    return resample_poly(sound.mean(axis=1), RATE, rate).astype(np.float32)


def _play(sound_font: Path) -> dict[str, Samples]:
    parts = {
        str(program): (0, program, range(low, high + KEY_STEP, KEY_STEP))
        for program, (low, high) in (SUSTAINED | PLUCKED | BASSES | PADS).items()
    } | {"drums": (9, 0, DRUM_KEYS)}
    score = mido.MidiFile(ticks_per_beat=500)  # a tick is a millisecond at the default tempo
    track = score.add_track()
    for channel, program, keys in parts.values():
        track.append(mido.Message("program_change", channel=channel, program=program))
        for key in keys:
            track.append(mido.Message("note_on", channel=channel, note=key, velocity=95, time=100))
            all_sound_off = {"control": 120, "time": round(NOTE_S * 1000) + 400}
            track.append(mido.Message("control_change", channel=channel, **all_sound_off))
    with tempfile.TemporaryDirectory() as folder:
        midi, wav = Path(folder, "notes.mid"), Path(folder, "notes.wav")
        score.save(midi)
        dry = ["-ni", "-R", "0", "-C", "0", "-r", "32000", "-O", "float"]
        subprocess.run(
            ["fluidsynth", *dry, "-F", wav, sound_font, midi], check=True, capture_output=True
        )
        sound = _read(wav)
    slot, length = round((NOTE_S + 0.5) * RATE), round(NOTE_S * RATE)
    arrays, first = {}, 0
    for name, (_, _, keys) in parts.items():
        rows = []
        for note in sound[first : first + slot * len(keys)].reshape(-1, slot):
            note = note[RATE // 20 :]
            start = min(int(np.argmax(np.abs(note) > 0.02 * np.abs(note).max())), RATE // 5)
            note = note[start : start + length]
            rows.append(note / (note[: RATE // 2].std() + 1e-9))
        arrays[name] = np.array(rows, np.float32)
        first += slot * len(keys)
    return arrays


def _speak(rng: np.random.Generator) -> Samples:
    def word() -> str:
        onsets, vowels = list("bcdfghklmnprstvyz"), list("aaeeiou")
        return "".join(rng.choice(onsets) + rng.choice(vowels) for _ in range(rng.integers(1, 4)))

    text = " ".join(word() + rng.choice(["", "", "", "", "", ",", ".", "?"]) for _ in range(45))
    voice = f"{rng.choice(_LANGUAGES)}+{rng.choice(_SPEAKERS)}"
    with tempfile.TemporaryDirectory() as folder:
        wav = Path(folder, "speech.wav")
        manner = ["-p", str(rng.integers(25, 90)), "-s", str(rng.integers(130, 200))]
        subprocess.run(["espeak-ng", "-v", voice, *manner, "-w", wav, text], check=True)
        return _read(wav)
