"""What the library of scores adds to the scores of makams and tonics.

A piece that is clearly named all but settles both. Scores that only resemble the music vote for
their own makams and karars, each by the strength of its match: makams share whole phrases.
"""

from collections.abc import Sequence

import numpy as np

from seyir.dsp.frames import Floats
from seyir.dsp.recognition.circle import bell
from seyir.dsp.recognition.guess import PieceMatch
from seyir.dsp.recognition.scorer import probabilities
from seyir.dsp.tuning.commas import commas_between
from seyir.dsp.tuning.makams import MAKAMS

_TRUST_BY_STRENGTH = (2.0, 4.0), (0.6, 0.97)  # a piece that is only just named is often wrong
_KARAR_WIDTH_COMMAS = 0.5
_VOTE_WIDTH_COMMAS = 1.5
_VOTE_STRENGTH = 5.0  # a match that is this much weaker counts 1/e as much
_VOTE_FLOOR = 0.1
_MAKAM_WEIGHT, _KARAR_WEIGHT = 0.4, 0.2


def named_piece(pieces: Sequence[PieceMatch]) -> PieceMatch | None:
    """The one that the search is sure of."""
    return pieces[0] if pieces and pieces[0].named else None


def fuse(
    makams: list[str],
    scores: Floats,
    pieces: Sequence[PieceMatch],
    *,
    floor_hz: float,
    locked: bool,
) -> tuple[list[str], Floats]:
    """The makams and their scores anew. Unless `locked`, a named piece may bring its own makam.

    `floor_hz` is the pitch class of the scores' first column.
    """
    karars = np.array([commas_between(floor_hz, piece.karar_hz) for piece in pieces])
    strengths = np.array([piece.strength for piece in pieces])
    votes = probabilities(strengths / _VOTE_STRENGTH)[:, None]
    votes = votes * bell(karars[:, None], _VOTE_WIDTH_COMMAS)
    voters = np.array([[piece.makam == makam for piece in pieces] for makam in makams])
    scores = scores + _MAKAM_WEIGHT * np.log(voters @ votes + _VOTE_FLOOR)
    scores += _KARAR_WEIGHT * np.log(votes.sum(axis=0) + _VOTE_FLOOR)
    piece = named_piece(pieces)
    if piece is None:
        return makams, scores
    trust = np.interp(piece.strength, *_TRUST_BY_STRENGTH)
    joint = (1 - trust) * probabilities(scores)
    karar = bell(karars[0], _KARAR_WIDTH_COMMAS)
    if theory := MAKAMS.get(piece.makam):  # a score may end on an interlude, or be transposed
        karar += bell(
            commas_between(floor_hz, piece.rast_hz) + theory.karar_commas, _KARAR_WIDTH_COMMAS
        )
    karar *= np.sqrt(joint.sum(axis=0) + 1e-9)
    karar *= trust / karar.sum()
    if piece.makam in makams:
        joint[makams.index(piece.makam)] += karar
    elif piece.makam and not locked:
        makams, joint = [*makams, piece.makam], np.vstack((joint, karar))
    else:  # the score gives the karar, and the scorer the makam on it
        joint += trust * probabilities(scores + np.log(karar + 1e-300))
    return makams, np.log(joint + 1e-300)
