"""Sources, the ring buffer, the engine's thread, takes and exports."""
