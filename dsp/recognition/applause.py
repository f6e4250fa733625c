"""Hearing applause: seconds of crackling noise, with no melody, about as loud as the music was."""

import numpy as np

from seyir.dsp.frames import Samples

_FRAME_S = 0.016
_FRAMES = 16  # in a block
_LOWEST_HZ = 600.0
_BANDS, _BAND_BINS = 6, 8  # narrow, so that the tilt of the spectrum does not count
_FLATNESS = 0.45  # a periodogram of noise has 0.6, and of a tone far less
_KURTOSIS = 3.25  # a steady hiss has 3
_STEADINESS = 0.25  # the median frame's power over the mean: a drum falls silent between strokes
_QUIETEST = 10 ** (-13 / 10)  # of the music's power
_MOST_MELODY_S = 0.7  # between two reviews
_MUSIC_REVIEWS = 10


class ApplauseDetector:
    """A listener to the sound, which says at each review whether the audience is clapping."""

    def __init__(self, sample_rate: float) -> None:
        self.sample_rate = sample_rate
        self.applauding = False
        self._frame = 32 * max(round(sample_rate * _FRAME_S / 32), 4)
        first = min(round(_LOWEST_HZ * self._frame / sample_rate), 16)
        self._bins = slice(first, first + _BANDS * _BAND_BINS)
        self._window = np.hanning(self._frame).astype(np.float32)
        self._sound: list[Samples] = []
        self._count = 0
        self._clapped = False
        self._music_power = 0.0

    def push(self, samples: Samples) -> None:
        """Only the first three seconds after a review are kept."""
        room = round(3 * self.sample_rate) - self._count
        if room > 0:
            self._sound.append(samples[:room].copy())
            self._count += len(self._sound[-1])

    def review(self, melody_s: float) -> None:
        """Call every two seconds, with the time for which a pitch has sounded. Two must agree."""
        sound, size = self._sound, self._frame * _FRAMES
        count, self._sound, self._count = self._count, [], 0
        if count < size:
            return
        blocks = np.concatenate(sound)[: count // size * size].reshape(-1, size)
        power = float(np.vdot(blocks, blocks)) / blocks.size
        clapped = False
        if melody_s > _MOST_MELODY_S:
            share = 1 / _MUSIC_REVIEWS if self._music_power else 1.0
            self._music_power += share * (min(1.0, power) - self._music_power)
        elif max(_QUIETEST * self._music_power, 1e-10) < power < 1e6:
            clapped = sum(map(self._is_clapping, blocks)) > len(blocks) / 2
        self.applauding, self._clapped = clapped and self._clapped, clapped

    def _is_clapping(self, block: Samples) -> bool:
        spectra = np.fft.rfft(block.reshape(_FRAMES, -1) * self._window)[:, self._bins]
        powers = (np.abs(spectra) ** 2 + 1e-20).reshape(_FRAMES, _BANDS, _BAND_BINS)
        flatness = np.mean(np.exp(np.log(powers).mean(axis=2)) / powers.mean(axis=2))
        loudness = powers.sum(axis=(1, 2))
        edges = np.square(np.diff(block), dtype=np.float64)
        kurtosis = np.mean(edges**2) / (edges.mean() ** 2 + 1e-60)
        steady = np.median(loudness) > _STEADINESS * loudness.mean()
        return bool(flatness > _FLATNESS and kurtosis > _KURTOSIS and steady)
