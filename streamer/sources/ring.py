"""A preallocated ring buffer with one writer and a cursor for each reader.

Positions count rows from the first one ever written. Nobody takes a lock or waits: a reader that
falls a whole ring behind loses the oldest rows, and is told how many.
"""

from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray


class Ring:
    """A buffer of the newest `capacity` rows: samples, or rows of `columns` values."""

    def __init__(
        self, capacity: int, *, columns: int | None = None, dtype: DTypeLike = np.float32
    ) -> None:
        self._data = np.zeros((capacity,) if columns is None else (capacity, columns), dtype)
        self._claimed = 0  # runs ahead of `written` while a write is under way
        self.capacity = capacity
        self.written = 0

    def write(self, rows: NDArray[Any]) -> None:
        """Copy `rows` in. Safe in an audio callback."""
        self._claimed, first = self.written + len(rows), self.written % self.capacity
        if first + len(rows) <= self.capacity:
            self._data[first : first + len(rows)] = rows
        else:
            rows = rows[-self.capacity :]
            head, tail = self._spans(self._claimed - len(rows), self._claimed)
            head[:], tail[:] = rows[: len(head)], rows[len(head) :]
        self.written = self._claimed

    def write_silence(self, count: int) -> None:
        """Advance by `count` rows of zeros."""
        self._claimed = self.written + count
        for span in self._spans(self._claimed - min(count, self.capacity), self._claimed):
            span[:] = 0
        self.written = self._claimed

    def read(self, start: int, stop: int) -> NDArray[Any]:
        """A copy of the rows from `start` to `stop`, less the oldest ones if they are gone."""
        start = min(max(start, self._claimed - self.capacity, 0), stop)
        first = start % self.capacity
        rows: NDArray[Any] = self._data[first : first + stop - start].copy()
        if len(rows) < stop - start:
            rows = np.concatenate(self._spans(start, stop))
        overwritten = self._claimed - self.capacity - start
        return rows[overwritten:] if overwritten > 0 else rows

    def _spans(self, start: int, stop: int) -> tuple[NDArray[Any], NDArray[Any]]:
        first = start % self.capacity
        head = self._data[first : first + stop - start]
        return head, self._data[: stop - start - len(head)]


class Cursor:
    """A reader's place in a ring."""

    def __init__(self, ring: Ring, position: int = 0) -> None:
        self._ring = ring
        self.position = position

    @property
    def behind(self) -> int:
        return self._ring.written - self.position

    def read(self, most: int | None = None) -> tuple[int, NDArray[Any]]:
        """Advance by at most `most` rows. Returns how many were lost, and the rows after them."""
        count = self.behind if most is None else min(most, self.behind)
        rows = self._ring.read(self.position, self.position + count)
        self.position += count
        return count - len(rows), rows
