"""What `seyir identify` prints and keeps."""

import hashlib
import json
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

from seyir.dsp.recognition.guess import PLAUSIBLE
from seyir.dsp.tuning.ahenks import AHENKS, ahenk_of
from seyir.dsp.tuning.makams import MAKAMS, makam_name
from seyir.dsp.tuning.perdes import perde_name
from seyir.streamer.analysis.identify import Identification, IdentifyOptions, identify
from seyir.streamer.analysis.library_search import library_at
from seyir.streamer.files.atomic import atomic_write
from seyir.streamer.jobs.batch import Batch
from seyir.streamer.jobs.results import Results

Line = dict[str, Any]

_VERSION = 1
_WORTH_NAMING = 0.05


def identify_all(
    paths: list[Path],
    options: IdentifyOptions,
    *,
    every_s: float | None,
    pieces: bool,
    as_json: bool,
    out: Path | None,
    jobs: int | None,
    resume: bool,
) -> None:
    """Print the lines of each file. Answers that are reused from `out` come first."""
    options = options.spelled()
    batch = Batch(paths, tables=True)
    library = library_at(options.scores)  # here, so that the workers find its index made
    several = pieces or every_s is not None
    suffix = ".jsonl" if several else ".json"
    results = None
    if out:
        model = options.model and hashlib.sha256(options.model.read_bytes()).digest()
        scores = hashlib.sha256(repr(library.entries).encode() + library.melodies.commas.tobytes())
        recipe = options, every_s, pieces, model, scores.digest()
        results = Results(out, batch.files, suffixes=[suffix], recipe=recipe)

    def show(file: Path, lines: list[Line]) -> None:
        for line in lines:
            text = json.dumps({"file": str(file), **line}) if as_json else f"{file}: {_words(line)}"
            print(text, flush=True)
        if not (lines or as_json):
            print(f"{file}: no pieces", flush=True)

    pending = []
    for file in batch.files:
        if out and results and resume and results.is_done(file):
            kept = map(json.loads, (out / (results.stems[file] + suffix)).read_bytes().splitlines())
            show(file, [{k: v for k, v in o.items() if k not in ("version", "file")} for o in kept])
        else:
            pending.append(file)
    work = partial(_lines, options, every_s, pieces)
    for file, lines in batch.run(work, jobs=jobs, files=pending):
        if out and results:
            with atomic_write(out / (results.stems[file] + suffix)) as stream:
                for line in lines:
                    print(json.dumps({"version": _VERSION, "file": str(file), **line}), file=stream)
            results.record(file)
        show(file, lines)


def _lines(options: IdentifyOptions, every_s: float | None, pieces: bool, file: Path) -> list[Line]:
    if pieces:
        from seyir.streamer.analysis.concert import list_pieces

        return [
            {"start_s": one.start_s, "end_s": one.end_s, **asdict(one.answer)}
            for one in list_pieces(file, options)
        ]
    if every_s is None:
        return [asdict(identify(file, options))]
    from seyir.streamer.analysis.shown import readings

    return [
        {
            "time_s": time_s,
            **asdict(Identification.of(reading.guess)),
            "shown": {
                "makam": reading.makam,
                "tonic_hz": reading.tonic_hz,
                "karar_perde": reading.karar_perde or None,
                "family": reading.family,
            },
        }
        for time_s, reading in readings(file, options, every_s)
    ]


def _words(line: Line) -> str:
    if "shown" in line:
        return f"{_clock(line['time_s'])} {_shown_words(line['shown'])}{_piece_words(line)}"
    span = f"{_clock(line['start_s'])} to {_clock(line['end_s'])} " if "start_s" in line else ""
    return span + _answer_words(line)


def _clock(time_s: float) -> str:
    minutes, seconds = divmod(round(time_s, 1), 60)
    return f"{minutes:.0f}:{seconds:04.1f}".removesuffix(".0")


def _shown_words(shown: Line) -> str:
    if not shown["tonic_hz"]:
        return "listening"
    karar = f"{shown['tonic_hz']:.1f} Hz"
    karar += f" ({shown['karar_perde']})" if shown["karar_perde"] else ""
    if shown["makam"]:
        return f"{makam_name(shown['makam'])} on {karar}"
    family = " or ".join(map(makam_name, shown["family"]))
    return f"karar {karar}" + (f"; perhaps {family}" if family else "")


def _piece_words(line: Line) -> str:
    return f"; the piece is {line['piece']}" if line["piece"] else ""


def _answer_words(answer: Line) -> str:
    """Such as: Hicaz on 330.0 Hz (Dügâh, Bolahenk), 84%; or Hicazkâr 9%."""
    if not answer["candidates"]:
        return "no melody"
    if answer["confidence"] < _WORTH_NAMING and not answer["near"]:
        return "nothing like a makam"
    makam, tonic_hz = answer["makam"], answer["tonic_hz"]
    text = f"{makam_name(makam)} on {tonic_hz:.1f} Hz"
    theory = MAKAMS.get(makam)
    if theory:
        ahenk = AHENKS[ahenk_of(tonic_hz, theory.karar_commas)]
        text += f" ({perde_name(theory.karar_commas)}, {ahenk.name})"
    others = [
        f"{makam_name(one['makam'])} {one['probability']:.0%}"
        for one in answer["candidates"][1:3]
        if one["probability"] >= _WORTH_NAMING
    ]
    if answer["other"] >= 2 * _WORTH_NAMING:
        others.append(f"another makam {answer['other']:.0%}")
    text += f", {min(answer['confidence'], 0.99):.0%}"
    text += (f"; or {', '.join(others)}" if others else "") + _piece_words(answer)
    if theory and (caveat := theory.caveat("en")):
        text += f". {caveat}"
    if answer["near"]:
        return f"near {text}"
    return text if answer["confidence"] >= PLAUSIBLE else f"unsure; perhaps {text}"
