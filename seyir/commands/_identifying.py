"""What `seyir identify` prints and keeps."""

import hashlib
import json
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from seyir.dsp.recognition.guess import PLAUSIBLE, Guess
from seyir.dsp.recognition.systems import find_label
from seyir.dsp.tuning.ahenks import AHENKS, ahenk_of
from seyir.dsp.tuning.makams import MAKAMS, makam_name
from seyir.dsp.tuning.perdes import perde_name
from seyir.streamer.analysis.identify import IdentifyOptions, identify_file
from seyir.streamer.files.atomic import atomic_write
from seyir.streamer.jobs.batch import Batch
from seyir.streamer.jobs.results import Results

_VERSION = 1
_SUFFIX = ".json"
_WORTH_NAMING = 0.05


def identify_all(
    paths: list[Path],
    question: IdentifyOptions,
    *,
    as_json: bool,
    out: Path | None,
    jobs: int | None,
    resume: bool,
) -> None:
    """Print a line for each file. Answers that are reused from `out` come first."""
    recognizer = question.listener()  # a bad model or option fails here, once
    if question.makam is not None:
        question = replace(question, makam=find_label(question.makam, recognizer))
    batch = Batch(paths, tables=True)
    recipe = question, question.model and hashlib.sha256(question.model.read_bytes()).digest()
    results = out and Results(out, batch.files, suffixes=[_SUFFIX], recipe=recipe)

    def show(file: Path, answer: dict[str, Any]) -> None:
        line = json.dumps({"file": str(file), **answer}) if as_json else f"{file}: {_words(answer)}"
        print(line, flush=True)

    pending = []
    for file in batch.files:
        if out and results and resume and results.is_done(file):
            kept = json.loads((out / (results.stems[file] + _SUFFIX)).read_bytes())
            show(file, {key: kept[key] for key in _answer(Guess())})
        else:
            pending.append(file)
    for file, guess in batch.run(partial(identify_file, question), jobs=jobs, files=pending):
        if out and results:
            with atomic_write(out / (results.stems[file] + _SUFFIX)) as stream:
                json.dump({"version": _VERSION, "file": str(file), **_answer(guess)}, stream)
            results.record(file)
        show(file, _answer(guess))


def _answer(guess: Guess) -> dict[str, Any]:
    candidates = [
        {"makam": one.makam, "tonic_hz": one.tonic_hz, "probability": round(one.probability, 4)}
        for one in guess.candidates
    ]
    return {
        "makam": guess.best and guess.best.makam,
        "tonic_hz": guess.best and guess.best.tonic_hz,
        "confidence": round(guess.confidence, 4),
        "candidates": candidates,
    }


def _words(answer: dict[str, Any]) -> str:
    """Such as: Hicaz on 330.0 Hz (Dügâh, Bolahenk), 84%; or Hicazkâr 9%."""
    if not answer["candidates"]:
        return "no melody"
    if answer["confidence"] < _WORTH_NAMING:
        return "nothing like a makam"
    makam, tonic_hz = answer["makam"], answer["tonic_hz"]
    text = f"{makam_name(makam)} on {tonic_hz:.1f} Hz"
    if theory := MAKAMS.get(makam):
        ahenk = AHENKS[ahenk_of(tonic_hz, theory.karar_commas)]
        text += f" ({perde_name(theory.karar_commas)}, {ahenk.name})"
    others = ", ".join(
        f"{makam_name(one['makam'])} {one['probability']:.0%}"
        for one in answer["candidates"][1:3]
        if one["probability"] >= _WORTH_NAMING
    )
    text += f", {answer['confidence']:.0%}" + (f"; or {others}" if others else "")
    return text if answer["confidence"] >= PLAUSIBLE else f"unsure; perhaps {text}"
