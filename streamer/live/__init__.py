"""The parts of the live engine."""
