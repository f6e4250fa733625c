"""Notes, intonation and alignment of a performance."""
