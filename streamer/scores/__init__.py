"""Score files, and the library that holds them."""
