"""Pitch tables and training labels, as people and their spreadsheets save them."""

from streamer.tables.cells import safe_cell
from streamer.tables.contours import looks_like_contour, read_contour
from streamer.tables.labels import Labelled, read_labels
from streamer.tables.writing import write_contour

__all__ = [
    "Labelled",
    "looks_like_contour",
    "read_contour",
    "read_labels",
    "safe_cell",
    "write_contour",
]
