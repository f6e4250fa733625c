"""Reports and comparisons in a musician's words. All of it is plain text."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from seyir.dsp.alignment.renditions import OTHER_NOTE_COMMAS
from seyir.dsp.languages import fill, phrases
from seyir.dsp.practice.compare import Comparison, Difference, Passage
from seyir.dsp.practice.degrees import Degree, aims
from seyir.dsp.practice.fixes import Fix, can_advise, meant_step
from seyir.dsp.practice.levelling import level
from seyir.dsp.practice.notes import Note
from seyir.dsp.practice.progress import Progress
from seyir.dsp.practice.report import Report
from seyir.dsp.practice.search import Match
from seyir.dsp.tuning.ahenks import AHENKS, ahenk_of
from seyir.dsp.tuning.commas import COMMA_CENTS, OCTAVE_COMMAS, transpose
from seyir.dsp.tuning.grid import Grid
from seyir.dsp.tuning.makams import MAKAMS
from seyir.streamer.analysis.practice import SURE, Performance

Table = tuple[list[str], list[list[str]]]

MARKS = {"in tune": "●", "sharp": "▲", "flat": "▼", "outside": "○", "brief": "·"}

_BRIEF_S = 0.5
_MOST_PASSAGES = 4
_TOLD_DRIFT_COMMAS = 1.4
_FAULTY_DRIFT_COMMAS = 2.0  # one in a hundred of the masters' recordings drifts so far
_LOOSE_SHARE = 0.15  # this far under their lower quartile lie one in twenty
_DEGREE_COLUMNS = "perde written band played verdict held steadiness rising falling vibrato"


def say(key: str, language: str, **values: object) -> str:
    """A phrase of the report, with its numbers written as the language writes them."""
    return fill(phrases("report", language)[key], language, **values)


def clock(time_s: float) -> str:
    """Minutes and whole seconds, as a player shows them."""
    minutes, seconds = divmod(int(max(time_s, 0)), 60)
    return f"{minutes}:{seconds:02}"


def percent(share: float, language: str) -> str:
    return say("percent", language, value=100 * share)


def _amount(commas: float, language: str) -> str:
    return say("amount", language, commas=abs(commas), cents=abs(commas) * COMMA_CENTS)


def _number(value: float | None, language: str, places: int = 1) -> str:
    return "" if value is None else fill(f"{{value:z.{places}f}}", language, value=value)


def placement(performance: Performance, language: str) -> list[str]:
    """The makam or the tuning and its karar, and how they were come by."""
    return [*setting(performance, language), *guesswork(performance, language)]


def setting(performance: Performance, language: str) -> list[str]:
    """The makam or the tuning, and its karar."""
    grid = performance.grid
    karar = {"perde": grid.nearest(0).name, "hz": grid.karar_hz}
    if grid.makam:
        makam = MAKAMS[grid.makam]
        ahenk = AHENKS[ahenk_of(grid.karar_hz, makam.karar_commas)]
        lines = [say("makam_on", language, makam=makam.name, ahenk=ahenk.name, **karar)]
        lines += filter(None, [makam.caveat(language)])
    else:
        lines = [say("tuning_on", language, tuning=performance.tuning.name, **karar)]
    if performance.moved_octaves:
        lines.append(say("moved_up" if performance.moved_octaves > 0 else "moved_down", language))
    return lines


def guesswork(performance: Performance, language: str) -> list[str]:
    """A line on what was guessed, if anything was."""
    if not performance.guessed:
        return []
    key, sure = "_".join(("guessed", *performance.guessed)), performance.confidence or 0.0
    line = say(key, language, sure=percent(min(sure, 0.99), language))
    return [line if sure >= SURE else f"{line} {say('unsure', language)}"]


def summary(performance: Performance, report: Report, language: str) -> list[str]:
    """What was judged, against what, and how it went."""
    if report.in_tune_share is None:
        return []
    lines = [*placement(performance, language), basis(report, language), *drift(report, language)]
    score = say("held_in_tune", language, share=percent(report.in_tune_share, language))
    return lines if report.in_doubt else [*lines, f"{score} {standing(report, language)}".strip()]


def basis(report: Report, language: str) -> str:
    """What the degrees were judged against."""
    key = "by_masters" if report.measured else "by_theory" if report.theory_only else "no_bands"
    return say(key if report.grid.makam else "by_tuning", language)


def standing(report: Report, language: str) -> str:
    """Where masters stand on the measure of the score, if that is known."""
    if not report.masters_share:
        return ""
    low, high = (percent(share, language) for share in report.masters_share)
    return say("masters_stand", language, low=low, high=high)


def drift(report: Report, language: str) -> list[str]:
    """A line on the drift, if one was followed. It is a fault only beyond masters' own."""
    commas = report.drift_commas
    if not commas:
        return []
    first_s, last_s = sorted(
        report.drift.time_s[f(report.drift.commas)] for f in (np.argmin, np.argmax)
    )
    span = {"start": clock(first_s), "end": clock(last_s)}
    key = "drift_rises" if commas > 0 else "drift_sags"
    line = say(key, language, amount=_amount(commas, language), **span)
    return [
        f"{line} {say('drift_cure', language)}" if abs(commas) >= _FAULTY_DRIFT_COMMAS else line
    ]


def advice(report: Report, language: str) -> list[str]:
    """A line for each fix, or one line that says why there is none."""
    if report.fixes:
        return [_advise(fix, report.grid, language) for fix in report.fixes]
    return [say(_why_no_fix(report), language)]


def _why_no_fix(report: Report) -> str:
    if report.in_tune_share is None:
        return "no_notes"
    if report.in_doubt:
        return "in_doubt"
    if not can_advise(report.degrees, report.grid):
        return "too_few_notes"
    if report.in_tune_share < (report.masters_share or (0.65,))[0] - _LOOSE_SHARE:
        return "loose"
    if abs(report.drift_commas) >= _FAULTY_DRIFT_COMMAS:
        return "only_drift"
    return "praise" if all(d.verdict == "in tune" for d in report.degrees) else "within_reason"


def _advise(fix: Fix, grid: Grid, language: str) -> str:
    degree = fix.degree
    sentence = say(
        f"fix {fix.kind}",
        language,
        perde=degree.perde,
        amount=_amount(fix.amount_commas, language),
        where=say("where_masters" if degree.band.measured else "where_written", language),
        verdict=say("sharp" if fix.amount_commas > 0 else "flat", language),
        time=say("time", language, value=degree.time_s),
        nearest=meant_step(degree, grid).name,
    )
    return f"{sentence} {say('hear_at', language, clock=clock(fix.example.start_s))}"


def table(report: Report, language: str) -> Table:
    """The headings, and a row for each degree from low to high."""
    headings = [say(key, language) for key in _DEGREE_COLUMNS.split()]
    return headings, [_row(degree, report.measured, language) for degree in report.degrees]


def shown_verdict(degree: Degree) -> str:
    """A key of `MARKS`. A degree that was only touched earns neither praise nor blame."""
    return "brief" if degree.in_scale and degree.held_s < _BRIEF_S else degree.verdict


def marked_verdict(degree: Degree, language: str) -> str:
    verdict = shown_verdict(degree)
    return f"{MARKS[verdict]} {say(verdict, language)}"


def _row(degree: Degree, measured: bool, language: str) -> list[str]:
    band, written = degree.band, degree.written_commas
    edges = f"{_number(band.low_commas, language)}…{_number(band.high_commas, language)}"
    rate, depth = (_number(value, language) for value in (degree.vibrato_hz, degree.vibrato_commas))
    return [
        degree.perde if degree.in_scale else f"({degree.perde})",
        _number(written, language, 0 if written == round(written) else 1),
        "" if not degree.in_scale else f"*{edges}" if measured and not band.measured else edges,
        _number(degree.played_commas, language),
        marked_verdict(degree, language),
        say("time", language, value=degree.time_s),
        _number(degree.steadiness_commas, language, 2),
        _number(degree.rising_commas, language),
        _number(degree.falling_commas, language),
        f"{rate} Hz ±{depth}" if rate else "",
    ]


def legend(report: Report, language: str) -> list[str]:
    """The notes under the table, for the marks that it uses."""
    in_scale = [degree for degree in report.degrees if degree.in_scale]
    used = {
        "legend": True,
        "legend_outside": len(in_scale) < len(report.degrees),
        "legend_theory": report.measured and not all(d.band.measured for d in in_scale),
    }
    return [say(key, language) for key, wanted in used.items() if wanted]


def progress_table(progress: Sequence[Progress], language: str) -> Table:
    """The headings, and a row for each take."""
    headings = [
        say(key, language) for key in ("take", "when", "in_tune_share", "error", "steadiness")
    ]
    return headings, [
        [
            point.name,
            f"{point.when:%Y-%m-%d %H:%M}",
            percent(point.in_tune_share, language),
            _number(point.error_commas, language, 2),
            _number(point.steadiness_commas, language, 2),
        ]
        for point in progress
    ]


def _span(start_s: float, end_s: float) -> str:
    return f"{clock(start_s)}–{clock(end_s + 0.5)}"


def comparison_summary(comparison: Comparison, language: str) -> list[str]:
    """How the two recordings stand to each other as a whole. Two pieces have nothing to measure."""
    if not comparison.same_piece:
        return [say("other_piece", language)]
    shares = comparison.take_share, comparison.reference_share
    take, reference = (percent(share, language) for share in shares)
    lines = [
        f"{say('matched', language, take=take, reference=reference)} "
        f"{_passages(comparison.passages, language)}",
        f"{_transposition(comparison.transposition_commas, language)} "
        f"{say('tempo', language, share=percent(comparison.tempo_ratio, language))}",
    ]
    if abs(commas := comparison.drift_commas) >= _TOLD_DRIFT_COMMAS:
        key = "pair_rises" if commas > 0 else "pair_sags"
        lines.append(say(key, language, amount=_amount(commas, language)))
    return [*lines, say("close", language, share=percent(comparison.close_share, language))]


def _passages(passages: Sequence[Passage], language: str) -> str:
    if len(passages) > _MOST_PASSAGES:
        return say("many_passages", language, count=len(passages))
    pairs = (
        say(
            "passage",
            language,
            take=_span(passage.take_start_s, passage.take_end_s),
            reference=_span(passage.reference_start_s, passage.reference_end_s),
        )
        for passage in passages
    )
    return say("passages", language, pairs="; ".join(pairs))


def _transposition(commas: float, language: str) -> str:
    if abs(commas) < 0.25:
        return say("same_pitch", language)
    key = "higher" if commas > 0 else "lower"
    if abs(abs(commas) - OCTAVE_COMMAS) < 1:
        key = f"octave_{key}"
    return say(key, language, amount=_amount(commas, language))


def differences(take: Performance, comparison: Comparison, language: str) -> list[str]:
    """A line for each place that differs, with her note named as her report would name it."""
    notes, _ = level(take.notes, take.grid, take.bands)
    return [_describe(place, notes, take, language) for place in comparison.differences]


def _describe(place: Difference, notes: Sequence[Note], take: Performance, language: str) -> str:
    hers = max(
        notes, key=lambda n: min(n.end_s, place.take_end_s) - max(n.start_s, place.take_start_s)
    )
    theirs = replace(hers, hz=transpose(hers.hz, -place.commas))
    played, meant = aims([hers, theirs], take.grid, take.bands)
    # A perde outside the makam, a few commas away, is more likely the same one out of tune.
    apart = OTHER_NOTE_COMMAS * (0.7 if played.in_scale and meant.in_scale else 1.2)
    if played != meant and abs(place.commas) > apart:
        key = "differs_note"
    else:
        key = "differs_higher" if place.commas > 0 else "differs_lower"
        meant = played if played.in_scale else meant
    return say(
        key,
        language,
        take=clock(place.take_start_s),
        reference=clock(place.reference_start_s),
        perde=meant.name,
        played=played.name,
        amount=_amount(place.commas, language),
    )


def describe_match(match: Match, language: str) -> str:
    """Where a phrase recurs, how closely, and on what pitch."""
    span, moved = _span(match.start_s, match.end_s), match.transposition_commas
    line = say("match", language, span=span, commas=match.distance_commas)
    if abs(moved) < 1.5:
        return line
    return line + say("match_higher" if moved > 0 else "match_lower", language, commas=abs(moved))
