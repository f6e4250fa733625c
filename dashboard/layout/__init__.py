"""What is on each page, as Dash components. `assets/` gives them words and life."""
