"""Reports and comparisons as words, figures and documents. Nothing here needs Dash."""
