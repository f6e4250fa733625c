"""Five synthetic pieces, their contours and scores. `python -m seyir.recordings` renders them."""

from pathlib import Path
from typing import NamedTuple

SCORES_FOLDER = Path(__file__).with_name("notation")


class DemoPiece(NamedTuple):
    """A bundled piece. `makam` is a slug.

    `truth_path` is a `time_s,f0_hz` table of the pitch that was played.
    """

    title: str
    makam: str
    tonic_hz: float
    audio_path: Path
    truth_path: Path
    score_path: Path


def _piece(title: str, makam: str, tonic_hz: float, stem: str, name: str = "") -> DemoPiece:
    folder = Path(__file__).parent
    form = title.split()[1].rstrip(",")
    score = SCORES_FOLDER / f"{makam}--{name or f'{form}--serbest--'}--seyir_demo.txt"
    audio, truth = folder / f"{stem}.ogg", folder / f"{stem}.f0.csv"
    return DemoPiece(title, makam, tonic_hz, audio, truth, score)


PIECES = (
    _piece("Hicaz taksim, synthetic ney", "hicaz", 330.0, "hicaz-ney"),
    _piece("Uşşak gazel, synthetic voice", "ussak", 220.0, "ussak-voice"),
    _piece("Nihâvent taksim, synthetic ud", "nihavent", 146.7, "nihavent-ud"),
    _piece("Hüzzam taksim, synthetic tanbur", "huzzam", 183.2, "huzzam-tanbur"),
    _piece("Rast şarkı, synthetic voice", "rast", 195.6, "rast-voice", "sarki--aksak--perde_perde"),
)
