"""The format of a take: a folder that holds `take.json`, `audio.wav` and `contour.csv`."""

import io
import json
import math
import threading
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np

from seyir.dsp.errors import SeyirError
from seyir.dsp.frames import NO_FRAMES, Frames, between
from seyir.dsp.tuning.tunings import AEU, Tuning, from_record, to_record
from seyir.streamer.files.atomic import atomic_write
from seyir.streamer.takes.wav import HEADER_BYTES, SAMPLE_BYTES

VERSION = 1
RECORD, AUDIO, CONTOUR = "take.json", "audio.wav", "contour.csv"
_FORMAT = "seyir-take"
_MAX_RECORD_BYTES = 1_000_000

# A take can be named on the page while its writer describes it.
_amending = threading.Lock()


@dataclass(frozen=True, kw_only=True)
class TakeAbout:
    """The description of a take: what the music was taken to be, and how it was tracked.

    `piece` is the name of its score in the library. `guessed` has "makam" and "tonic" where Seyir
    found them, and the user did not choose them.
    """

    makam: str | None = None
    tonic_hz: float | None = None
    tuning: Tuning = AEU
    method: str = "auto"
    drone_hz: float | None = None
    piece: str | None = None
    guessed: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Take:
    """A recording in its folder. `name` is the user's own text, and empty until she names it."""

    path: Path
    started: datetime
    sample_rate: int
    about: TakeAbout
    name: str = ""

    @property
    def id(self) -> str:
        return self.path.name

    @property
    def audio_path(self) -> Path:
        return self.path / AUDIO

    @property
    def duration_s(self) -> float:
        try:
            size = self.audio_path.stat().st_size
        except OSError:
            return 0.0
        return max(size - HEADER_BYTES, 0) // SAMPLE_BYTES / self.sample_rate

    def contour(self) -> Frames:
        """The frames as they were tracked, without a last row that was cut short."""
        try:
            text = (self.path / CONTOUR).read_bytes()
            rows = text[text.find(b"\n") + 1 : text.rfind(b"\n") + 1]
            if not rows.strip():
                return NO_FRAMES
            table = np.loadtxt(io.BytesIO(rows), delimiter=",", usecols=(0, 1, 2), ndmin=2)
        except (OSError, ValueError) as error:
            raise SeyirError(
                f"The contour of the take {self.id} is missing or damaged. Use its {AUDIO}."
            ) from error
        return between(Frames(*table.T.copy()), 0.0, self.duration_s or math.inf)

    def save(self) -> None:
        """Write `take.json`, whole or not at all."""
        record = {
            "format": _FORMAT,
            "version": VERSION,
            "name": self.name,
            "started": self.started.isoformat(timespec="milliseconds"),
            "sample_rate": self.sample_rate,
            **vars(self.about),
            "tuning": to_record(self.about.tuning),
        }
        with atomic_write(self.path / RECORD, "wb") as file:
            file.write(json.dumps(record, indent=2, ensure_ascii=False).encode() + b"\n")


def _folder(path: Path) -> Path:
    return path.parent if path.name == RECORD else path


def is_take(path: Path) -> bool:
    """Whether `path` is a take's folder, or its `take.json`."""
    return (_folder(path) / RECORD).is_file()


def open_take(path: Path) -> Take:
    """Read a take, finished or not, from its folder or its `take.json`."""
    folder = _folder(path).absolute()
    try:
        with (folder / RECORD).open("rb") as file:
            record = json.loads(file.read(_MAX_RECORD_BYTES))
        if record["format"] != _FORMAT:
            raise ValueError(record["format"])
        if record["version"] <= VERSION:
            return _parse(folder, record)
    except OSError as error:
        raise SeyirError(f"Cannot open the take {path}: {error.strerror}.") from error
    except (ValueError, KeyError, TypeError, OverflowError, RecursionError) as error:
        raise SeyirError(f"The {RECORD} of {path} is damaged. Use its {AUDIO}.") from error
    raise SeyirError(
        f"The take {path} is of version {record['version']}, and this Seyir reads up to "
        f"{VERSION}. Upgrade Seyir."
    )


def amend(path: Path, **changes: Any) -> Take:
    """Change fields of the take at `path`."""
    with _amending:
        take = replace(open_take(path), **changes)
        take.save()
    return take


def _parse(folder: Path, record: dict[str, Any]) -> Take:
    def rate(value: Any) -> float:
        if not 1 <= value < math.inf:
            raise ValueError(value)
        return float(value)

    makam, tonic_hz, drone_hz = record["makam"], record["tonic_hz"], record["drone_hz"]
    piece, guessed = record.get("piece"), record.get("guessed") or ()  # older takes have neither
    return Take(
        path=folder,
        name=str(record["name"]),
        started=_aware(datetime.fromisoformat(record["started"])),
        sample_rate=round(rate(record["sample_rate"])),
        about=TakeAbout(
            makam=None if makam is None else str(makam),
            tonic_hz=None if tonic_hz is None else rate(tonic_hz),
            tuning=from_record(record["tuning"]),
            method=str(record["method"]),
            drone_hz=None if drone_hz is None else rate(drone_hz),
            piece=None if piece is None else str(piece),
            guessed=tuple(field for field in ("makam", "tonic") if field in guessed),
        ),
    )


def _aware(moment: datetime) -> datetime:
    return moment if moment.tzinfo else moment.astimezone()
