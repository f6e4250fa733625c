"""The Dash app and its assets. It draws, and analyses nothing."""
