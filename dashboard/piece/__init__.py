"""The piece view, and the review of a performance against its score."""
