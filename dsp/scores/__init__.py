"""Written music: the score, and the readers of its formats."""
