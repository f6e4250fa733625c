"""The practice view: its layout, its routes, and the process that analyses for them."""
