import json
import re
from dataclasses import replace
from datetime import UTC, datetime
from typing import get_args

import numpy as np
import plotly.graph_objects as go
import pytest

from seyir.dashboard.report import figures, words
from seyir.dashboard.report.lines import line_of, warped_line
from seyir.dsp.languages import LANGUAGES
from seyir.dsp.practice.bands import band
from seyir.dsp.practice.compare import compare
from seyir.dsp.practice.fixes import Kind
from seyir.dsp.practice.progress import progress_of
from seyir.streamer.analysis.practice import Recording, place, report_on
from tests.support.melodies import KARAR_HZ, play, scale, tune

TAKE = place(Recording(name="x", frames=play(scale({13: 1.5}))), makam="ussak", tonic_hz=KARAR_HZ)
REPORT = report_on(TAKE)


def test_advice_names_the_perde_the_amount_and_a_place():
    (english,), (turkish,) = (words.advice(REPORT, language) for language in ("en", "tr"))
    commas = f"{14.5 - band('ussak', 13).centre_commas:.1f}"
    assert english.startswith(f"Çargâh is sharp, {commas} commas (")
    assert turkish.startswith(f"Çargâh dik: ustalardaki yerinin {commas.replace('.', ',')} koma (")
    assert english.endswith(("Hear it at 0:02.", "Hear it at 0:12."))


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_kind_of_fix_has_its_own_sentence(language):
    fixes = tuple(replace(REPORT.fixes[0], kind=kind) for kind in get_args(Kind))
    assert len(set(words.advice(replace(REPORT, fixes=fixes), language))) == len(fixes)


def test_a_perde_that_was_only_touched_gets_no_verdict():
    take = Recording(name="x", frames=play([(0, 1), (15, 0.3), (22, 1)]))
    _, rows = words.table(report_on(place(take, makam="ussak", tonic_hz=KARAR_HZ)), "en")
    assert [row[4] for row in rows] == ["● in tune", "· too brief", "● in tune"]


def test_a_verdict_agrees_with_the_digits_beside_it():
    cargah = REPORT.degrees[2]
    edge = round(cargah.band.high_commas, 1)
    verdicts = [replace(cargah, played_commas=edge + more).verdict for more in (0.04, 0.06)]
    assert verdicts == ["in tune", "sharp"]


def test_a_doubtful_guess_gets_no_score():
    assert "Masters" in words.summary(TAKE, REPORT, "en")[-1]
    assert "%" not in " ".join(words.summary(TAKE, replace(REPORT, in_doubt=True), "en"))


def test_a_comparison_says_how_much_matched():
    first, second = tune(40), tune(40, seed=1)
    found = compare(play(first, karar_hz=110), play([*first, *second]))
    matched, pitch, _ = words.comparison_summary(found, "en")
    assert re.match(r"(9\d|100)% of your take goes with [45]\d% of the reference", matched)
    assert pitch.startswith("You are an octave below the reference.")


def test_the_reference_is_drawn_over_both_rounds_of_a_repeat_without_the_drift():
    verse = tune(50)
    sagging = [(commas - 3 * at / 100, seconds) for at, (commas, seconds) in enumerate(verse * 2)]
    take, reference = play(sagging), play(verse, karar_hz=300)
    time_s, commas = warped_line(reference, compare(take, reference), KARAR_HZ)
    apart = np.abs(commas - np.interp(time_s, *line_of(take, KARAR_HZ)))
    assert np.ptp(time_s) > 0.95 * take.time_s[-1]
    assert np.isfinite(commas).sum() > 0.9 * len(line_of(take, KARAR_HZ)[0])
    assert np.nanquantile(apart, 0.75) < 0.4


@pytest.mark.parametrize(
    ("hers", "theirs", "sentence"),
    [
        (6.5, 3.5, "your Segâh is 3.0 commas (68 cents) higher"),
        (16.5, 13, "your Çargâh is 3.5 commas (79 cents) higher"),
        (35, 31, "you have Acem where the reference, at 0:10, has Hüseynî"),
    ],
)
def test_a_difference_is_named_by_the_perde_that_she_meant(hers, theirs, sentence):
    take, reference = (play([*scale()[:9], (22, 1), (c, 1), *scale()]) for c in (hers, theirs))
    placed = place(Recording(name="x", frames=take), makam="ussak", tonic_hz=KARAR_HZ)
    (line,) = words.differences(placed, compare(take, reference), "en")
    assert sentence in line


def test_two_pieces_get_no_measures():
    found = compare(play(tune(60)), play(tune(60, seed=1, degrees=(0, 5, 17, 22, 31, 39, 48))))
    (line,) = words.comparison_summary(found, "en")
    assert "not sound like the same piece" in line


def test_the_figures_are_valid_plotly_and_plain_json():
    reference = play(scale(note_s=0.7), karar_hz=300)
    comparison = compare(TAKE.frames, reference)
    point = progress_of(REPORT, "<b>bold</b>", datetime(2025, 1, 1, tzinfo=UTC))
    contour, overlay, degrees, progress = drawn = [
        figures.contour_figure(TAKE.frames, REPORT, "tr"),
        figures.overlay_figure(TAKE.frames, reference, comparison, TAKE.grid, "en"),
        figures.degrees_figure(REPORT, "en"),
        figures.progress_figure([point], "en"),
    ]
    for figure in drawn:
        assert go.Figure(json.loads(json.dumps(figure["data"], allow_nan=False))).data
    assert "Segâh" in contour["layout"]["yaxis"]["ticktext"]
    warped = overlay["data"][0]
    on_neva = [y for x, y in zip(warped["x"], warped["y"], strict=True) if 3.2 < x < 3.8]
    assert on_neva == pytest.approx([22] * len(on_neva), abs=0.2)
    assert degrees["data"][1]["y"][2] == pytest.approx(1.5, abs=0.05)
    assert "<b>" not in progress["data"][0]["text"][0]
