"""Frames to the piece that is being played, and the place in its score."""

import threading
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from seyir.dsp.alignment.follower import ScoreFollower
from seyir.dsp.alignment.piece_search import PieceCandidate, PieceIndex, PieceSearch
from seyir.dsp.errors import SeyirError
from seyir.dsp.frames import Frames, join
from seyir.dsp.scores.score import Score
from seyir.dsp.tuning.commas import transpose
from seyir.streamer.scores.library import Library, open_library

_SEARCH_EVERY_S = 3.0
_CHECK_EVERY_S = 9.0  # while the follower holds its place, the search has little to add
_RECENT_S = 30.0
_CATCH_UP_S = 12.0
_LET_GO_S = 3.0
_MOST_DOUBTS = 3  # searches in a row that do not rank the piece first
_CHOSEN_STRENGTH, _FOLLOWED_STRENGTH = 20.0, 5.0


@dataclass(frozen=True, kw_only=True)
class LivePiece:
    """The piece on the stand, `chosen` by the player or else found, and her place in it.

    `note` indexes `score.notes`, and is None while the place is not known. `progress` runs from
    0 to 1 through that note. The pitches are None until the place has been found once.
    """

    score: Score
    chosen: bool
    note: int | None = None
    progress: float = 0.0
    rast_hz: float | None = None
    tempo: float = 1.0

    @property
    def karar_hz(self) -> float | None:
        return self.rast_hz and transpose(self.rast_hz, self.score.karar_commas)

    @property
    def written_commas(self) -> int | None:
        """The written note above the karar, or None at a rest."""
        commas = None if self.note is None else self.score.notes[self.note].commas
        return None if commas is None else commas - self.score.karar_commas


class _Finding(NamedTuple):
    """A result of the slow work: candidates, and perhaps a follower that has caught up."""

    candidates: tuple[PieceCandidate, ...]
    score: Score | None = None
    follower: ScoreFollower | None = None


class PieceTracker:
    """The live search and follower. Read `place` and `candidates` after each push.

    If `threaded`, searching and catching up are done on a thread of their own, so that a push
    never waits. All calls must come from one thread.
    """

    _found: tuple[PieceCandidate, ...]
    _doubts: int
    place: LivePiece | None
    _follower: ScoreFollower | None
    _expected_note: int | None
    _asked_s: float

    def __init__(self, library: Library | None, *, threaded: bool = True) -> None:
        self._threaded = threaded
        self._job: Future[_Finding] | None = None
        self._chosen: Score | None = None
        self._use(library)
        self.reset()

    @property
    def candidates(self) -> tuple[PieceCandidate, ...]:
        """What the search found. A piece on the stand leads, named, once it has been placed."""
        piece = self.place
        if not (piece and piece.rast_hz and piece.karar_hz):
            return self._found
        others = [one for one in self._found if not (one.named or one.name == piece.score.name)]
        found_strength = max([_FOLLOWED_STRENGTH, *(one.strength for one in self._found)])
        leader = PieceCandidate(
            name=piece.score.name,
            makam=piece.score.makam,
            karar_hz=piece.karar_hz,
            rast_hz=piece.rast_hz,
            strength=_CHOSEN_STRENGTH if piece.chosen else found_strength,
            tempo=piece.tempo,
            named=True,
        )
        return (leader,) if piece.chosen else (leader, *others)

    def set_library(self, library: Library | None) -> None:
        """Search these scores from now on. A chosen piece stays."""
        if library is not self._library:
            self._use(library)
            if not self._chosen:
                self._start_over()

    def reset(self) -> None:
        """Forget what was heard. A chosen piece stays, and is looked for anew."""
        self._recent: deque[Frames] = deque()
        self._time_s = 0.0
        self._start_over()

    def choose(self, name: str | None) -> None:
        """Follow this score, or with None go back to finding the piece."""
        if name == (self._chosen.name if self._chosen else None):
            return
        if name and self.place and self.place.score.name == name and self._follower:
            self._chosen, self._outdated = self.place.score, True
            self._show(self._chosen)
            return
        self._chosen = (self._library or open_library()).load(name) if name else None
        self._start_over()

    def expect(self, note: int) -> None:
        """Be told that the player is about to begin at this note of the piece."""
        if self._follower and self.place:
            self._follower.expect(note)
            self._show(self.place.score)
        else:
            self._expected_note = note

    def push(self, frames: Frames) -> None:
        if not len(frames.time_s):
            return
        self._time_s = float(frames.time_s[-1])
        if self._recent and self._time_s < self._recent[-1].time_s[-1]:
            self._recent.clear()
            self._asked_s = self._time_s
        self._recent.append(frames)
        while self._recent[0].time_s[-1] < self._time_s - _RECENT_S:
            self._recent.popleft()
        if self._follower and self.place:
            self._follower.push(frames)
            self._show(self.place.score)
        self._collect()
        if not self._job:
            self._ask()
            self._collect()

    def _use(self, library: Library | None) -> None:
        self._library = library
        self._index = PieceIndex(library) if library else None

    def _start_over(self) -> None:
        self._search = PieceSearch(self._index) if self._index else None
        self._outdated = True
        self._asked_s = -_RECENT_S
        self._follower = None
        self._expected_note = None
        self._found, self._doubts = (), 0
        self.place = LivePiece(score=self._chosen, chosen=True) if self._chosen else None

    def _since(self, time_s: float) -> list[Frames]:
        return [frames for frames in self._recent if frames.time_s[-1] > time_s]

    def _ask(self) -> None:
        """Set the next piece of slow work going, if any is due."""
        placed = self._follower and self._follower.place and not self._doubts
        due = self._time_s - self._asked_s >= (_CHECK_EVERY_S if placed else _SEARCH_EVERY_S)
        work: Callable[[], _Finding]
        if self._chosen and not self._follower:
            work = partial(_catch_up, (), self._chosen, self._since(self._time_s - _CATCH_UP_S))
        elif due and not self._chosen and self._search and self._library:
            held = self.place.score.name if self.place else None
            heard = self._since(self._asked_s), self._since(self._time_s - _CATCH_UP_S)
            work = partial(_find, self._search, self._library, held, *heard)
        else:
            return
        self._job, self._asked_s, self._outdated = Future(), self._time_s, False
        if self._threaded:
            threading.Thread(target=_run, args=(work, self._job), name="piece", daemon=True).start()
        else:
            _run(work, self._job)

    def _collect(self) -> None:
        if not self._job or not self._job.done():
            return
        job, self._job = self._job, None
        if self._outdated:
            return
        self._found, score, follower = job.result()
        if score and follower:
            follower.push(join(self._since(self._asked_s)))
            if self._expected_note is not None:
                follower.expect(self._expected_note)
            self._follower, self._expected_note, self.place = follower, None, None
            self._show(score)
        if not (self._follower and self.place) or self._chosen:
            return
        first = self._found[0] if self._found else None
        leads = first is not None and first.name == self.place.score.name
        self._doubts = 0 if leads else self._doubts + 1
        lost = self._follower.lost_s >= _LET_GO_S and not (first and first.named)
        if lost or self._doubts >= _MOST_DOUBTS:
            self._follower, self.place, self._doubts = None, None, 0

    def _show(self, score: Score) -> None:
        chosen, at = self._chosen is not None, self._follower.place if self._follower else None
        if not at:
            rast_hz = self.place.rast_hz if self.place else None
            self.place = LivePiece(score=score, chosen=chosen, rast_hz=rast_hz)
            return
        self.place = LivePiece(
            score=score,
            chosen=chosen,
            note=at.note,
            progress=at.progress,
            rast_hz=at.rast_hz,
            tempo=at.tempo,
        )


def _run(work: Callable[[], _Finding], job: "Future[_Finding]") -> None:
    try:
        job.set_result(work())
    except Exception as error:  # raised again in the thread that collects it
        job.set_exception(error)


def _find(
    search: PieceSearch, library: Library, held: str | None, new: list[Frames], latest: list[Frames]
) -> _Finding:
    search.push(join(new))
    candidates = search.candidates()
    if not candidates or not candidates[0].named or candidates[0].name == held:
        return _Finding(candidates)
    try:
        score = library.load(candidates[0].name)
    except SeyirError:  # removed since the library was opened
        return _Finding(candidates)
    return _catch_up(candidates, score, latest)


def _catch_up(
    candidates: tuple[PieceCandidate, ...], score: Score, latest: list[Frames]
) -> _Finding:
    follower = ScoreFollower(score, tempo=candidates[0].tempo if candidates else 1.0)
    follower.push(join(latest))
    return _Finding(candidates, score, follower)
