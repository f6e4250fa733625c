"""The score readers and the library's cache: `python -m benchmarks.score_library DATA`.

Times the opening of DATA/makam/symbtr.tar.xz, beside unpacking it and splitting its rows with
`csv`. Compares each MusicXML and Mus2 file in DATA/makam/score-formats with its SymbTr text, and
engraves a sample.
"""

import argparse
import csv
import io
import os
import tarfile
import tempfile
import time
from collections.abc import Callable
from difflib import SequenceMatcher
from itertools import cycle, groupby
from pathlib import Path

from seyir.dsp.notation.engraving import engrave
from seyir.dsp.scores.score import Score
from seyir.streamer.scores.folders import HOME_VARIABLE
from seyir.streamer.scores.library import Library, open_library
from seyir.streamer.scores.reading import read_score


def compare_formats(library: Library, folder: Path) -> None:
    """Print each place where a file's pitches and written values differ from the text's."""
    files = sorted(folder.iterdir())
    alike = same_melody = 0
    for file in files:
        other = read_score(file)
        text = library.load(other.name)
        one, two = ([(n.commas, str(n.value)) for n in s.notes] for s in (text, other))
        alike += one == two
        same_melody += held_pitches(text) == held_pitches(other)
        for kind, a, b, c, d in SequenceMatcher(None, one, two, autojunk=False).get_opcodes():
            if kind != "equal":
                row = text.notes[min(a, len(one) - 1)].row
                print(f"{file.name}: row {row} is {one[a:b]} in the text, and {two[c:d]} here")
    print(f"Of {len(files)} files, {same_melody} have the text's melody, {alike} note for note.")


def held_pitches(score: Score) -> list[tuple[int | None, float]]:
    """Each pitch with the value for which it is held, tied or not, without the grace notes."""
    runs = groupby((note for note in score.notes if note.value), lambda note: note.commas)
    return [(commas, float(sum(note.value for note in notes))) for commas, notes in runs]


def engrave_sample(library: Library) -> None:
    """Engrave every tenth score, at a phone's width and a desktop's in turn."""
    entries, whole = library.entries[::10], 0
    for entry, spaces in zip(entries, cycle((48, 104))):
        score = library.load(entry.name)
        heads = [head.note for line in engrave(score, spaces) for head in line.heads if head.first]
        whole += heads == list(range(len(score.notes)))
    print(f"{whole} of {len(entries)} scores are engraved with every note in its order.")


def split_rows(archive: Path) -> int:
    """The peer: the least work that reading every score takes."""
    with tarfile.open(archive) as opened:
        texts = (file.read().decode() for m in opened if (file := opened.extractfile(m)))
        return sum(1 for text in texts for _ in csv.reader(io.StringIO(text), "excel-tab"))


def cpu_s(work: Callable[[], object]) -> float:
    start_s = time.process_time()
    work()
    return time.process_time() - start_s


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    folder = parser.parse_args().data / "makam"
    archive = folder / "symbtr.tar.xz"
    with tempfile.TemporaryDirectory() as home:
        os.environ[HOME_VARIABLE] = home
        peer_s = cpu_s(lambda: split_rows(archive))
        for name in ("first opening", "from the cache"):
            took_s = cpu_s(lambda: open_library(archive))
            print(f"{name:15} {took_s:6.2f} s of CPU, {took_s / peer_s:.2f} of tarfile and csv")
        library = open_library(archive)
        print(f"{len(library)} scores are read, and {len(library.problems)} refused.")
        compare_formats(library, folder / "score-formats")
        engrave_sample(library)


if __name__ == "__main__":
    main()
