"""Whole recordings: from a file to its contour, makam, notes and report."""
