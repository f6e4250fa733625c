"""Names for pitches: perdes, makams, ahenks and other tunings."""
