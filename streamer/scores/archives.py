"""The score files of a zip or tar archive, unpacked into a folder and nowhere else."""

import bz2
import gzip
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import IO, Any, cast

from seyir.dsp.errors import SeyirError
from seyir.streamer.files.probe import read_head
from seyir.streamer.scores.folders import is_score_name
from seyir.streamer.scores.reading import MAX_SCORE_BYTES, ZIP_ERRORS, read_zipped

MAX_ARCHIVE_BYTES = 2 * 2**30
MAX_MEMBERS = 100_000

_UNPACKERS: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b": gzip.open,
    b"\xfd7zXZ\0": lzma.open,
    b"BZh": bz2.open,
}
_ZIP = (b"PK\3\4", b"PK\5\6")
_UNSAFE = re.compile('[\0-\x1f\x7f<>:"|?*\ud800-\udfff]')
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.I)
_LONGEST_NAME_BYTES = 240
_DEEPEST = 3


def is_archive(path: Path) -> bool:
    """Whether the file is a zip or a tar, other than one score in compressed MusicXML."""
    head = read_head(path)
    packed = head.startswith((*_ZIP, *_UNPACKERS)) or head[257:262] == b"ustar"
    return packed and not is_score_name(path.name)


def unpack(archive: Path, folder: Path, wanted: Callable[[Path], bool] = lambda _: True) -> None:
    """Write the archive's score files under `folder`. Links and devices are passed over.

    A damaged archive, or one over the limits, is refused whole.
    """
    for name, data in _members(archive, wanted):
        try:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(data)
        except OSError as error:
            raise SeyirError(f"{archive}: {name} cannot be unpacked: {error.strerror}.") from error


def safe_name(name: str) -> str:
    """A name for one file or folder that every system takes, with the extension kept."""
    name = _UNSAFE.sub("_", name).replace("/", "_").replace("\\", "_").rstrip(". ")
    stem, dot, suffix = name.rpartition(".") if "." in name[-10:] else (name, "", "")
    stem = stem.encode()[: _LONGEST_NAME_BYTES - 40].decode(errors="ignore")
    return "_" * bool(_DEVICE.match(name) or not name) + stem + dot + suffix


def _inside(member: str) -> Path | None:
    """Where a member goes, or None if it is no score."""
    parts = [part for part in re.split(r"[/\\]", member) if part.strip(". ")]
    if not parts or any(part.startswith((".", "__MACOSX")) for part in parts):
        return None
    return Path(*map(safe_name, parts[-_DEEPEST:])) if is_score_name(parts[-1]) else None


def _members(archive: Path, wanted: Callable[[Path], bool]) -> Iterator[tuple[Path, bytes]]:
    head = read_head(archive)
    members = _zip_members(archive) if head.startswith(_ZIP) else _tar_members(archive, head)
    total_bytes = 0
    try:
        for count, (member, size, read) in enumerate(members, 1):
            total_bytes += size
            if total_bytes > MAX_ARCHIVE_BYTES or count > MAX_MEMBERS:
                raise _too_large()
            if read and (name := _inside(member)) and wanted(name):
                yield name, read()
    except SeyirError as error:
        raise SeyirError(f"{archive}: {error}") from None
    except (*ZIP_ERRORS, tarfile.TarError, lzma.LZMAError, zlib.error, RecursionError):
        raise SeyirError(
            f"{archive}: the archive is damaged, cut short or locked. Fetch or pack it again."
        ) from None


def _too_large() -> SeyirError:
    return SeyirError(
        f"the limit for an archive is {MAX_ARCHIVE_BYTES / 2**30:g} GB unpacked and "
        f"{MAX_MEMBERS:,} files. Unpack the scores that you want, and add their folder."
    )


_Member = tuple[str, int, Callable[[], bytes] | None]


def _zip_members(archive: Path) -> Iterator[_Member]:
    with zipfile.ZipFile(archive) as opened:
        members = opened.infolist()
        if sum(member.file_size for member in members) > MAX_ARCHIVE_BYTES:
            raise _too_large()
        for member in members:
            plain = not member.is_dir() and member.external_attr >> 28 in (0, 0o10)
            yield (
                _zip_name(member),
                member.file_size,
                partial(read_zipped, opened, member) if plain else None,
            )


def _zip_name(member: zipfile.ZipInfo) -> str:
    """macOS writes UTF-8 without saying so, and a Turkish Windows writes code page 857."""
    if member.flag_bits & 0x800:
        return member.filename
    raw = member.orig_filename.encode("cp437", "replace")
    try:
        return raw.decode()
    except UnicodeDecodeError:
        return raw.decode("cp857", "replace")


def _tar_members(archive: Path, head: bytes) -> Iterator[_Member]:
    unpacker = next((u for mark, u in _UNPACKERS.items() if head.startswith(mark)), open)
    with unpacker(archive, "rb") as unpacked:
        stream = _BoundedStream(unpacked)
        with tarfile.open(fileobj=cast(IO[bytes], stream), mode="r:") as opened:
            for member in opened:
                extract = partial(_read_tarred, opened, member)
                yield member.name, max(member.size, 0), extract if member.isreg() else None
        if stream.last != bytes(tarfile.BLOCKSIZE):  # tarfile takes a broken header for the end
            raise tarfile.ReadError
        while stream.read(2**20):  # the checksum comes last
            pass


def _read_tarred(archive: tarfile.TarFile, member: tarfile.TarInfo) -> bytes:
    file = archive.extractfile(member)
    return file.read(MAX_SCORE_BYTES + 1) if file else b""


class _BoundedStream:
    """A tar's bytes, which refuse a header that asks for more than any score could need."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self.seek, self.tell, self.seekable = file.seek, file.tell, file.seekable
        self.last = b""

    def read(self, size: int) -> bytes:
        if not 0 <= size <= 2 * MAX_SCORE_BYTES or self.tell() > MAX_ARCHIVE_BYTES:
            raise _too_large()
        self.last = self._file.read(size)
        return self.last
