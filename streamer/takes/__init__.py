"""Takes: recordings kept with their analysis, a folder for each."""

from seyir.streamer.takes.store import TakeStore
from seyir.streamer.takes.take import Take, TakeAbout, is_take, open_take
from seyir.streamer.takes.writer import TakeWriter

__all__ = ["Take", "TakeAbout", "TakeStore", "TakeWriter", "is_take", "open_take"]
