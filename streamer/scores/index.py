"""What a folder's scores hold, kept in the cache so that each file is parsed once."""

import hashlib
import json
import os
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from seyir.dsp import scores
from seyir.dsp.errors import SeyirError
from seyir.dsp.scores.score import Melody, Score, ScoreEntry
from seyir.dsp.tuning.makams import MAKAMS
from seyir.streamer.files.atomic import atomic_write
from seyir.streamer.scores import folders
from seyir.streamer.scores.reading import ZIP_ERRORS, read_score, score_name

INDEX_VERSION = 1

ReportProgress = Callable[[int, int], None]

_NO_MELODY = Melody(
    np.empty(0, np.float32), np.empty(0, np.float32), np.empty(0, np.int32), np.empty(0, np.bool_)
)


class IndexedFile(NamedTuple):
    """A score file as it was when read: its entry and melody, or else why it has none.

    `file` is the path below the folder, and `stamp` changes when the file does.
    """

    file: str
    stamp: str
    entry: ScoreEntry | None
    melody: Melody
    problem: str = ""


def join_melodies(melodies: Iterable[Melody]) -> Melody:
    """Put melodies end to end."""
    return Melody(*(np.concatenate(column) for column in zip(_NO_MELODY, *melodies, strict=True)))


def stamp_files(folder: Path) -> tuple[dict[str, str], list[str]]:
    """A stamp for each score file below `folder`, and what went wrong in the search.

    A SymbTr text takes its heading from its namesake in `.mu2`, so that is part of its stamp.
    """
    found, problems = folders.find_scores(folder)
    headings = {score_name(file): stamp for file, stamp in found.items() if file.endswith(".mu2")}
    stamps = {
        file: f"{stamp}{headings.get(score_name(file), '') if headings else ''}"
        for file, stamp in found.items()
    }
    return stamps, problems


def index_folder(
    folder: Path,
    stamps: dict[str, str],
    progress: ReportProgress | None = None,
    already_read: Sequence[IndexedFile] = (),
) -> list[IndexedFile]:
    """A record for each piece in `folder`, and for each file that had to be refused.

    Where files share a name, the first that can be read in the order of `SCORE_SUFFIXES` is the
    piece. `progress` gets the number of pieces done, and of all, while files are being parsed.
    """
    if not stamps:
        return []
    path = _index_path(folder)
    known = _load(path) | {record.file: record for record in already_read}
    namesakes = group_namesakes(stamps)
    records = []
    parsed = False
    for done, files in enumerate(namesakes.values(), 1):
        for tried, file in enumerate(files, 1):
            record = known.get(file)
            if not record or record.stamp != stamps[file]:
                record, parsed = _read(folder, file, stamps[file]), True
            records.append(record)
            if record.entry:
                records += _shadowed(file, files[tried:], stamps)
                break
        if parsed and progress:
            progress(done, len(namesakes))
    if parsed or already_read or len(records) != len(known):
        _save(folder, records)
    else:
        folders.mark_used(path)
    return records


def _shadowed(file: str, others: list[str], stamps: dict[str, str]) -> list[IndexedFile]:
    """The files that are hidden by their namesake, unless they are a copy or another format."""
    cause = f"has the same name as {file}. Rename one of them."
    return [
        IndexedFile(other, "", None, _NO_MELODY, cause)
        for other in others
        if Path(other).suffix == Path(file).suffix
        and stamps[other].split()[0] != stamps[file].split()[0]
    ]


def group_namesakes(files: Iterable[str]) -> dict[str, list[str]]:
    """The files of each name, in the order of preference. Letter case makes no other name."""
    groups: dict[str, list[str]] = {}
    for file in sorted(files, key=_preference):
        groups.setdefault(score_name(file).casefold(), []).append(file)
    return dict(sorted(groups.items()))


def _preference(file: str) -> tuple[int, str]:
    return folders.SCORE_SUFFIXES.index(file[file.rindex(".") :].lower()), file


def _read(folder: Path, file: str, stamp: str) -> IndexedFile:
    try:
        score = read_score(folder / file)
    except SeyirError as error:
        cause = str(error).removeprefix(f"{folder / file}: ")
        return IndexedFile(file, stamp, None, _NO_MELODY, cause)
    return IndexedFile(file, stamp, entry_of(score), score.melody)


def entry_of(score: Score) -> ScoreEntry:
    """The score without its notes."""
    return ScoreEntry(*(getattr(score, field) for field in ScoreEntry.__match_args__))


def _save(folder: Path, records: list[IndexedFile]) -> None:
    """Keep the records for the next start. A cache that cannot be written only costs time."""
    rows = [
        (r.file, r.stamp, r.entry and list(vars(r.entry).values()), len(r.melody.row), r.problem)
        for r in records
    ]
    melody = join_melodies(record.melody for record in records)
    with suppress(SeyirError), atomic_write(_index_path(folder), "wb") as file:
        np.savez(file, files=np.frombuffer(json.dumps(rows).encode(), np.uint8), **melody._asdict())
    folders.prune_cache()


def _load(path: Path) -> dict[str, IndexedFile]:
    try:
        with path.open("rb") as file, np.load(file) as saved:
            rows = json.loads(saved["files"].tobytes())
            columns = [saved[field] for field in Melody._fields]
    except (*ZIP_ERRORS, KeyError):
        return {}
    records, end = {}, 0
    for name, stamp, entry, count, problem in rows:
        end += count
        melody = Melody(*(column[end - count : end] for column in columns))
        records[name] = IndexedFile(name, stamp, entry and ScoreEntry(*entry), melody, problem)
    return records


def _index_path(folder: Path) -> Path:
    key = hashlib.sha256(os.fsencode(folder.resolve()) + _readers_digest()).hexdigest()[:24]
    return folders.cache_folder() / f"index-{INDEX_VERSION}-{key}.npz"


@cache
def _readers_digest() -> bytes:
    """A hash of the readers and the makams' names, so that no index outlives what made it."""
    sources = [*Path(scores.__file__).parent.glob("*.py"), Path(__file__).with_name("reading.py")]
    names = repr([(makam.slug, makam.name, makam.spellings) for makam in MAKAMS.values()])
    return hashlib.sha256(
        b"".join([names.encode(), *map(Path.read_bytes, sorted(sources))])
    ).digest()
