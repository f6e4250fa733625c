"""An audio file as a take, so that it can be reviewed and compared like one recorded here."""

import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from seyir.dsp.errors import SeyirError
from seyir.dsp.frames import NO_FRAMES, Frames, Samples, join
from seyir.dsp.pitch.methods import create
from seyir.streamer.analysis.chosen import Knowledge
from seyir.streamer.analysis.practice import Recording, place
from seyir.streamer.files.audiofile import AudioFile
from seyir.streamer.takes import Take, TakeAbout, TakeStore
from seyir.streamer.takes.store import MAX_NAME_LETTERS
from seyir.streamer.takes.writer import MAX_BACKLOG_S, TakeWriter

LONGEST_S = 1800

_PATIENCE_S = 0.02


def bounded_blocks(audio: AudioFile) -> Iterator[Samples]:
    """A second at a time. A file of over `LONGEST_S` is refused, whatever its header says."""
    for second, block in enumerate(audio.blocks(audio.sample_rate)):
        if max(second + 1, audio.duration_s) > LONGEST_S:
            minutes = LONGEST_S // 60
            raise SeyirError(f"{audio.path}: a recording may last {minutes} minutes. Cut it.")
        yield block


def import_take(
    store: TakeStore, path: Path, name: str, about: TakeAbout, knowledge: Knowledge
) -> Take:
    """Copy the sound of `path` into a new take. If that fails, no take is left."""
    with AudioFile(path) as audio:
        estimator = create(about.method, audio.sample_rate, live=False)
        frames = join([*map(estimator.push, bounded_blocks(audio)), estimator.flush()])
    found = place(Recording(name=name, frames=frames), tuning=about.tuning, **knowledge._asdict())
    if found.guessed:  # by which the take joins the progress in its makam
        grid = found.grid
        about = replace(about, makam=grid.makam, tonic_hz=grid.karar_hz, guessed=found.guessed)
    with AudioFile(path) as audio:
        writer = store.begin(audio.sample_rate, about)
        try:
            _copy(audio, frames, writer, store.open(writer.id))
        except SeyirError:
            store.delete(writer.id)
            raise
    return store.rename(writer.id, name[:MAX_NAME_LETTERS])


def _copy(audio: AudioFile, frames: Frames, writer: TakeWriter, take: Take) -> None:
    try:
        for block in bounded_blocks(audio):
            writer.write(block, frames)
            frames = NO_FRAMES
            # The writer is made for sound in real time, and gives up if it falls far behind.
            while writer.writing and writer.duration_s - take.duration_s > 0.9 * MAX_BACKLOG_S:
                time.sleep(_PATIENCE_S)
    finally:
        writer.close()
    if writer.problem:
        raise SeyirError(f"{audio.path}: there is no room to keep it in {take.path.parent}.")
