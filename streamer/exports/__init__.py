"""A performance in the formats of other programs."""

from collections.abc import Callable
from typing import NamedTuple

from seyir.dsp.frames import Frames
from seyir.dsp.practice.bands import Bands
from seyir.dsp.tuning.grid import Grid
from seyir.streamer.exports.layers import contour_csv, notes_csv
from seyir.streamer.exports.midi import midi_file


class Export(NamedTuple):
    """A kind of file. `suffix` follows the stem of the recording's name.

    `render` names the notes on the grid, with each step standing where its band is.
    """

    suffix: str
    media_type: str
    render: Callable[[Frames, Grid, Bands], bytes]


EXPORTS = {
    "contour": Export(".contour.csv", "text/csv", contour_csv),
    "notes": Export(".notes.csv", "text/csv", notes_csv),
    "midi": Export(".mid", "audio/midi", midi_file),
}
