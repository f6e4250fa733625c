"""Whether a microphone hears anything besides the loudspeakers and the room's own noise."""

from functools import cache

import numpy as np

from seyir.dsp.frames import Floats
from seyir.streamer.sources.source import SampleFeed

LOOK_S = 0.05
DECAY_DB_PER_S = 20.0  # the slowest that an echo is taken to fade: 3 s of reverberation

_WINDOW_S = 0.08  # so a bin is 12.5 Hz at any sample rate
_BINS = slice(6, 280)  # 75 to 3500 Hz
_BAND_STARTS = np.array([0, 10, 18, 34, 66, 130])
_BAND_WIDTHS = np.diff(_BAND_STARTS, append=_BINS.stop - _BINS.start)
_MEMORY_S = 10.0
_LEARN_S = 0.8
_ROOM_LOOKS = 20
_MARGIN = 20.0  # a room's resonance may raise one partial nearly so far over its band


@cache
def _window(size: int) -> Floats:
    return np.hanning(size) / size


def _spectrum(feed: SampleFeed, *, ago_s: float = 0.0) -> Floats:
    size, end = round(_WINDOW_S * feed.sample_rate), feed.written - round(ago_s * feed.sample_rate)
    if len(samples := feed.read(end - size, max(end, 0))) < size:
        return np.zeros(_BINS.stop - _BINS.start)
    power: Floats = np.abs(np.fft.rfft(np.nan_to_num(samples) * _window(size))[_BINS]) ** 2
    return power


class EchoModel:
    """An upper bound on the spectrum that a microphone gets from the loudspeakers and the room.

    The loudspeakers' spectrum is held and left to fade slowly, which covers any delay and
    reverberation without measuring them. Its gain to the microphone is learnt in a few bands.
    """

    def __init__(self, microphone: SampleFeed) -> None:
        self.microphone = microphone
        self._ringing: Floats = np.zeros(_BINS.stop - _BINS.start)
        self._heard, self._played = np.zeros((2, len(_BAND_STARTS)))
        self._learnt_s = 0.0
        self.learn_room()

    def learn_room(self) -> None:
        """Take what lasted through the last second, with the loudspeakers silent, for noise."""
        looks = [_spectrum(self.microphone, ago_s=LOOK_S * look) for look in range(_ROOM_LOOKS)]
        self._noise: Floats = np.percentile(looks, 40, axis=0) * 2  # a noise's mean

    def unexplained_share(self, played: SampleFeed) -> float:
        """The share of the microphone's power that is over the bound. Call it every `LOOK_S`."""
        heard = _spectrum(self.microphone)
        sounding = np.convolve(_spectrum(played), (0.3, 1.0, 0.3), "same")
        self._ringing = np.maximum(sounding, self._ringing * 10 ** (-DECAY_DB_PER_S * LOOK_S / 10))
        gains = np.repeat(self._heard / (self._played + 1e-20), _BAND_WIDTHS)
        bound = _MARGIN * (gains * self._ringing + self._noise)
        learning = self._learnt_s < _LEARN_S
        self._learnt_s += LOOK_S * bool(sounding.sum() > 1e-7)
        kept = 1 - LOOK_S / _MEMORY_S
        if learning:  # she may be singing already, so go by the bins where the demo is strong
            gain = heard @ self._ringing / (self._ringing @ self._ringing + 1e-40)
            bound = _MARGIN * gain * self._ringing
        echo = np.minimum(heard, bound)
        self._heard = kept * self._heard + np.add.reduceat(echo, _BAND_STARTS)
        self._played = kept * self._played + np.add.reduceat(self._ringing, _BAND_STARTS)
        return 0.0 if learning else float(heard[heard > bound].sum() / (heard.sum() + 1e-20))
