"""Pitch tables and training labels, as people and their spreadsheets save them."""

from seyir.streamer.files.tables.cells import safe_cell
from seyir.streamer.files.tables.contours import looks_like_contour, read_contour
from seyir.streamer.files.tables.labels import Labelled, read_labels
from seyir.streamer.files.tables.writing import write_contour

__all__ = [
    "Labelled",
    "looks_like_contour",
    "read_contour",
    "read_labels",
    "safe_cell",
    "write_contour",
]
