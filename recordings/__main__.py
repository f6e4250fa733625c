"""Render every piece into this folder."""

from seyir.recordings import PIECES
from seyir.recordings.render import save

if __name__ == "__main__":
    for piece in PIECES:
        save(piece)
        print(piece.audio_path.name)
