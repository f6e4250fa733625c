"""A folder of results: a name for each input, and a record of what each was made from."""

import hashlib
import json
import os
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from importlib.metadata import version
from itertools import chain, count
from pathlib import Path
from typing import Any

from seyir.dsp.errors import SeyirError, UsageError

VERSION = 1

_LONGEST_STEM_BYTES = 200


class Results:
    """A folder of files called a stem and one of `suffixes`, made with the options `recipe`.

    Recipes are compared by their `repr`. Each first suffix has a record of its own.
    `stems` never gives two inputs one stem, in this run or across runs, even on a disk that
    ignores case, and never a stem whose results would replace an input.
    """

    def __init__(
        self, folder: Path, inputs: Sequence[Path], *, suffixes: Sequence[str], recipe: object
    ) -> None:
        if _stamp(folder) and not folder.is_dir():
            raise UsageError(f"--out takes a folder, and {folder} is a file. For one file, use >.")
        self._folder = folder
        self._suffixes = suffixes
        self._recipe = hashlib.sha256(ascii((version("seyir"), recipe)).encode()).hexdigest()[:16]
        self._record = folder / f".seyir{suffixes[0]}.jsonl"
        self._entries = _read_record(self._record)
        # Taken before the work, so that an input that changes under it is not taken as done.
        self._sources = {file: (_real(file), _stamp(file)) for file in inputs}
        self.stems = self._name(inputs)

    def is_done(self, file: Path) -> bool:
        """Whether the results stand as they were written, from this input with these options."""
        entry = self._entries.get(_key(self.stems[file]))
        wanted = self._entry(file)
        whole = None not in (wanted["stamp"], *wanted["results"].values())
        return whole and entry is not None and {**entry, "source": wanted["source"]} == wanted

    def record(self, file: Path) -> None:
        """Note that the results of `file` are written."""
        with self._record.open("a", encoding="ascii", newline="") as record:
            record.write("\n" + json.dumps(self._entry(file)))  # ends a line that a kill cut short

    def _entry(self, file: Path) -> dict[str, Any]:
        stem = self.stems[file]
        source, stamp = self._sources[file]
        return {
            "version": VERSION,
            "stem": stem,
            "source": source,
            "stamp": stamp,
            "recipe": self._recipe,
            "results": {end: _stamp(self._folder / (stem + end)) for end in self._suffixes},
        }

    def _name(self, inputs: Sequence[Path]) -> dict[Path, str]:
        protected = {_key(source) for source, _ in self._sources.values()}
        folder = _real(self._folder)

        def spares_inputs(stem: str) -> bool:
            paths = (Path(folder, stem + end) for end in self._suffixes)
            return all(protected.isdisjoint((_key(str(p)), _key(_real(p)))) for p in paths)

        standing = {
            key: entry
            for key, entry in self._entries.items()
            if any(_stamp(self._folder / (entry["stem"] + end)) for end in entry["results"])
        }
        by_source = {entry["source"]: entry["stem"] for entry in standing.values()}
        moved = {
            (Path(entry["source"]).name, str(entry["stamp"])): entry["stem"]
            for entry in standing.values()
            if _stamp(Path(entry["source"])) is None
        }
        stems = {}
        for file, (source, stamp) in self._sources.items():
            stem = by_source.pop(source, None) or moved.pop((Path(source).name, str(stamp)), None)
            if stem and spares_inputs(stem):
                stems[file] = stem
        taken = set(standing)
        wishes = Counter(_key(name) for file in inputs for name in set(_plain_names(file)))
        for file in inputs:
            if file not in stems:
                unshared = (name for name in _plain_names(file) if wishes[_key(name)] == 1)
                numbered = (f"{_short(file.stem)}-{number}" for number in count(1))
                stems[file] = next(
                    name
                    for name in chain(unshared, numbered)
                    if _key(name) not in taken and spares_inputs(name)
                )
                taken.add(_key(stems[file]))
        return stems


def _plain_names(file: Path) -> Iterator[str]:
    """`taksim`, `taksim-wav`, then the same behind the names of its folders, nearest first."""
    kind = "-" + file.suffix[1:] if file.suffix else ""
    folders = Path(os.path.abspath(file)).parts[1:-1]  # noqa: PTH100 (without following links)
    for depth in range(min(len(folders), 3) + 1):
        name = "-".join((*folders[len(folders) - depth :], file.stem))
        yield _short(name)
        yield _short(name + kind)


def _short(name: str) -> str:
    raw = os.fsencode(name)
    return (
        name
        if len(raw) <= _LONGEST_STEM_BYTES
        else raw[:_LONGEST_STEM_BYTES].decode(errors="ignore")
    )


def _key(name: str) -> str:
    """Equal for names that some disk takes as one."""
    return unicodedata.normalize("NFD", name).upper().casefold()


def _real(path: Path) -> str:
    return os.path.realpath(path)


def _stamp(path: Path) -> list[int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return [status.st_size, status.st_mtime_ns]


def _read_record(path: Path) -> dict[str, dict[str, Any]]:
    """The last entry for each stem. A line that cannot be read costs only its file's work."""
    lines: Iterable[bytes] = path.read_bytes().splitlines() if _stamp(path) else ()
    entries = {}
    newest = VERSION
    for line in lines:
        with suppress(ValueError, KeyError, TypeError):
            entry = json.loads(line)
            newest = max(newest, entry["version"])
            stem = entry["stem"]
            whole = isinstance(entry["source"], str) and isinstance(entry["results"], dict)
            if whole and "stamp" in entry and Path(stem).name == stem:
                entries[_key(stem)] = entry
    if newest > VERSION:
        raise SeyirError(f"{path}: is from a newer Seyir. Upgrade, or use another --out folder.")
    return entries
