"""The line under a piece's title."""

from seyir.dsp.scores.score import ScoreEntry
from seyir.dsp.tuning.makams import makam_name


def byline(entry: ScoreEntry) -> str:
    """The composer, the makam, the form and the usul, as far as they are known."""
    facts = (entry.composer, entry.makam and makam_name(entry.makam), entry.form, entry.usul)
    return " · ".join(filter(None, facts))
