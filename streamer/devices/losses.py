"""How many samples a device lost. PortAudio says at most that it lost some."""

import math


class LossMeter:
    """A meter that compares the samples that arrived with the clock.

    Lateness is the clock minus the duration of all samples so far. Its floor is steady, apart
    from the slow drift between two clocks. After an overflow or a hitch the floor returns to
    where it was if the samples were only delayed, and stays higher by whatever was lost.
    """

    _HITCH_S = 0.25
    _WINDOW_S = 0.5
    _JITTER_S = 0.04

    def __init__(self, sample_rate: float) -> None:
        self._sample_rate = sample_rate
        self._count = 0
        self._last_s = self._window_end_s = self._floor_s = self._lowest_s = math.inf
        self._tolerance_s = math.inf

    def arrived(self, count: int, clock_s: float, *, overflowed: bool) -> int:
        """Note `count` more samples, and return how many are now known to have been lost."""
        if not self._count:
            self._window_end_s = clock_s + self._WINDOW_S
        hitch = clock_s - self._last_s > self._HITCH_S
        if (overflowed or hitch) and self._tolerance_s == math.inf:
            self._floor_s = min(self._floor_s, self._lowest_s)
            self._lowest_s, self._window_end_s = math.inf, clock_s + self._WINDOW_S
            self._tolerance_s = 0.0 if overflowed else self._JITTER_S
        self._count += count
        self._last_s = clock_s
        self._lowest_s = min(self._lowest_s, clock_s - self._count / self._sample_rate)
        if clock_s < self._window_end_s or hitch:
            return 0
        lost = 0
        if self._lowest_s - self._floor_s > self._tolerance_s:
            lost = round((self._lowest_s - self._floor_s) * self._sample_rate)
            self._count += lost
        else:
            self._floor_s = self._lowest_s
        self._lowest_s = self._tolerance_s = math.inf
        self._window_end_s = clock_s + self._WINDOW_S
        return lost
