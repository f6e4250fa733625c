"""Staff notation: from a score to engraved lines of SVG."""
