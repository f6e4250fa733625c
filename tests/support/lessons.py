"""A synthetic pupil, and takes of her."""

import io

import numpy as np
import soundfile

from seyir.dsp.frames import Frames
from seyir.streamer.takes import TakeAbout

RATE = 16000
KARAR_HZ = 220.0
_MOTIF = (13, 22, 31, 22, 13, 6.5)
# In Uşşak, in commas above the karar. The motif comes twice.
MELODY = (0, 6.5, *_MOTIF, 0, 31, 44, 35, 31, *_MOTIF, 0)


def sing(degrees, *, note_s=0.6, karar_hz=KARAR_HZ, off=None):
    """The sound and its true contour. `off` gives the commas by which some degrees are missed."""
    aimed = [commas + (off or {}).get(commas, 0) for commas in degrees]
    steps = np.repeat(aimed, round(note_s * RATE)).astype(float)
    glide = np.hanning(round(0.08 * RATE) | 1)
    padded = np.pad(steps, len(glide) // 2, mode="edge")
    time_s = np.arange(len(steps)) / RATE
    commas = np.convolve(padded, glide / glide.sum(), "valid") + 0.4 * np.sin(35 * time_s)
    hz = karar_hz * 2 ** (commas / 53)
    phase = 2 * np.pi * np.cumsum(hz) / RATE
    sound = sum(0.2 / k * np.sin(k * phase) for k in range(1, 7))
    frames = Frames(time_s[::80], hz[::80], np.ones(len(hz[::80])))
    return sound.astype(np.float32), frames


def wav(degrees, **manner):
    data = io.BytesIO()
    soundfile.write(data, sing(degrees, **manner)[0], RATE, format="WAV")
    return data.getvalue()


def keep_take(store, name="", *, degrees=MELODY, **manner):
    """Put a take in Uşşak into `store`, and return its id."""
    writer = store.begin(RATE, TakeAbout(makam="ussak", tonic_hz=KARAR_HZ))
    writer.write(*sing(degrees, **manner))
    writer.close()
    return store.rename(writer.id, name).id
