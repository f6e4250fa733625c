"""Moved to `alignment.renditions`."""

from seyir.dsp.alignment.renditions import OTHER_NOTE_COMMAS, NoMelodyError

__all__ = ["OTHER_NOTE_COMMAS", "NoMelodyError"]
