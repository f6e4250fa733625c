"""The legend of what the network reads: `CUES` numbers a candidate, and `SCENE_CUES` a frame.

Each name is the place where its cues start. The order is that of the stored weights. "Spectrum"
means a root spectrum, over the greatest value of the frame's long one.
"""

import numpy as np

# The harmonics, then the places where a pitch an octave or a twelfth lower would have its own.
MULTIPLES = np.array([*range(1, 11), 1 / 2, 3 / 2, 5 / 2, 7 / 2, 9 / 2, 2 / 3, 4 / 3], np.float32)
LOW_HARMONICS = 6
PEAKED_HARMONICS = 8
INSTANTS = 5

# At each of `MULTIPLES` times the candidate: the 64 ms spectrum, the slowly tracked background
# and the 32 ms spectrum.
LONG = 0
BACKGROUND = LONG + len(MULTIPLES)
SHORT = BACKGROUND + len(MULTIPLES)
# At each of the `LOW_HARMONICS`: the long spectrum's mean over the last 100 ms, and the short
# spectra of 10 ms before and after.
RECENT = SHORT + len(MULTIPLES)
SHORT_BEFORE = RECENT + LOW_HARMONICS
SHORT_AFTER = SHORT_BEFORE + LOW_HARMONICS
# For each of the `PEAKED_HARMONICS`: how exactly a peak of the long spectrum lies on it.
ON_PEAK = SHORT_AFTER + LOW_HARMONICS
# Two sums of the long spectrum, at the harmonics and halfway below them: 11 to 16, and 17 to 26.
UPPER_HARMONICS = ON_PEAK + PEAKED_HARMONICS
TOP_HARMONICS = UPPER_HARMONICS + 2
# The waveform's correlation at the candidate's period, at `INSTANTS` that are 10 ms apart. Then
# the middle one to the eighth power, and the correlations at half and at twice the period.
CORRELATIONS = TOP_HARMONICS + 2
EXACTNESS = CORRELATIONS + INSTANTS
AT_HALF_PERIOD = EXACTNESS + 1
AT_DOUBLE_PERIOD = AT_HALF_PERIOD + 1
# The harmonic sum, over the strongest candidate's and over the spectrum's maximum.
RELATIVE_SALIENCE = AT_DOUBLE_PERIOD + 1
SALIENCE = RELATIVE_SALIENCE + 1
# Octaves: from 256 Hz, under 128 Hz, over 630 Hz, and from the strongest candidate.
HEIGHT = SALIENCE + 1
BASS = HEIGHT + 1
TREBLE = BASS + 1
FROM_STRONGEST = TREBLE + 1
# 1 for the strongest candidate, 1/2 for the next, and so on.
RANK = FROM_STRONGEST + 1
CUES = RANK + 1

# Bins of the short spectrum, and the number of 5 ms slices.
BAND_EDGES = np.array([2, 7, 14, 28, 50, 90, 160, 250, 384])
SLICES = 12

# The frame's level: under the recent peak, coarsely and finely; over the floor; and over the
# last 50 ms. Then the peak over the floor, and how far the peak is under -30 dBFS.
UNDER_PEAK, NEAR_PEAK, OVER_FLOOR, SWELL, DYNAMIC_RANGE, FAINTNESS = range(6)
# The stream's age, up to 2 s and up to 0.1 s.
AGE = FAINTNESS + 1
OPENING = AGE + 1
# The short spectrum's mean between each two `BAND_EDGES`, and the level of each of the `SLICES`.
OUTLINE = OPENING + 1
ENVELOPE = OUTLINE + len(BAND_EDGES) - 1
SCENE_CUES = ENVELOPE + SLICES
