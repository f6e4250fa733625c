import json
from dataclasses import replace
from datetime import UTC, datetime
from typing import get_args

import plotly.graph_objects as go
import pytest

from seyir.dashboard.report import figures, words
from seyir.dsp.languages import LANGUAGES
from seyir.dsp.practice.bands import band
from seyir.dsp.practice.compare import compare
from seyir.dsp.practice.fixes import Kind
from seyir.dsp.practice.progress import progress_of
from seyir.streamer.analysis.practice import Recording, place, report_on
from tests.support.melodies import KARAR_HZ, play, scale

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
