"""The default tracker: harmonic candidates, weighed by a small network, then refined."""
