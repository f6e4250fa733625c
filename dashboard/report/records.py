"""Reports and comparisons as JSON. Fields may be added; a change of meaning raises `VERSION`."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from seyir.dashboard.report.words import advice
from seyir.dsp.practice.compare import Comparison
from seyir.dsp.practice.degrees import Degree
from seyir.dsp.practice.progress import Progress
from seyir.dsp.practice.report import Report
from seyir.dsp.practice.search import Match
from seyir.streamer.analysis.practice import Performance

VERSION = 1

_DEGREE_FIELDS = (
    "perde written_commas played_commas verdict in_scale well_used time_s steadiness_commas "
    "scatter_commas rising_commas falling_commas vibrato_hz vibrato_commas"
)
_COMPARISON_FIELDS = (
    "same_piece transposition_commas tempo_ratio distance_commas close_share take_share "
    "reference_share drift_commas"
)
_SPAN_FIELDS = "take_start_s take_end_s reference_start_s reference_end_s"


def report_json(
    performance: Performance,
    report: Report,
    *,
    progress: Sequence[Progress] = (),
    language: str = "en",
) -> str:
    """One line. `language` is that of the advice; names of fields and verdicts never change."""
    has_karar = bool(report.notes)
    fixes = [
        {
            "kind": fix.kind,
            "perde": fix.degree.perde,
            "amount_commas": fix.amount_commas,
            "start_s": fix.example.start_s,
            "end_s": fix.example.end_s,
            "advice": sentence,
        }
        for fix, sentence in zip(report.fixes, advice(report, language), strict=False)
    ]
    return dump_record(
        "seyir-report",
        name=performance.name,
        makam=report.grid.makam,
        tonic_hz=report.grid.karar_hz if has_karar else None,
        tuning=performance.tuning.slug,
        guessed=performance.guessed,
        confidence=performance.confidence,
        basis="masters" if report.measured else "theory",
        duration_s=report.duration_s,
        in_tune_share=report.in_tune_share,
        masters_share=report.masters_share,
        drift_commas=report.drift_commas,
        in_doubt=report.in_doubt,
        fixes=fixes,
        degrees=[_degree(degree) for degree in report.degrees],
        progress=[asdict(p) | {"when": p.when.isoformat(timespec="seconds")} for p in progress],
    )


def comparison_json(comparison: Comparison | None) -> str:
    """One line. With nothing to compare, the measures are null and the lists empty."""
    measures = {name: getattr(comparison, name, None) for name in _COMPARISON_FIELDS.split()}
    differences, passages, path = [], [], []
    if comparison:
        passages = [_fields(passage, _SPAN_FIELDS) for passage in comparison.passages]
        differences = [asdict(place) for place in comparison.differences]
        path = list(zip(comparison.take_s.tolist(), comparison.reference_s.tolist(), strict=True))
    return dump_record(
        "seyir-comparison",
        version=VERSION,
        **measures,
        differences=differences,
        passages=passages,
        path=path,
    )


def matches_json(matches: Sequence[Match]) -> str:
    """One line, with the best match first."""
    return dump_record("seyir-matches", matches=[asdict(match) for match in matches])


def _fields(result: object, names: str) -> dict[str, Any]:
    return {name: getattr(result, name) for name in names.split()}


def _degree(degree: Degree) -> dict[str, Any]:
    fields = _fields(degree, _DEGREE_FIELDS)
    return fields | {"note_count": len(degree.notes), "band": degree.band._asdict()}


def dump_record(kind: str, *, version: int = VERSION, **fields: object) -> str:
    """One line of JSON, with its numbers rounded."""
    record = {"format": kind, "version": version, **fields}
    return json.dumps(_rounded(record), ensure_ascii=False, allow_nan=False)


def _rounded(value: object) -> object:
    if isinstance(value, dict):
        return {key: _rounded(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_rounded(item) for item in value]
    return round(value, 3) + 0.0 if isinstance(value, float) else value
