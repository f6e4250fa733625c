"""The two forms of warping, against plain readings of their equations."""

import numpy as np
import pytest

from seyir.dsp.alignment.cells import gains_of
from seyir.dsp.alignment.sweep import Excerpt
from seyir.dsp.alignment.templates import Template
from seyir.dsp.alignment.warping import AWAY, Costs, settle, warp
from seyir.dsp.practice.contour import even_commas
from tests.support.melodies import play
from tests.support.repertoire import at_tempo, piece, seconds_of

NOTES = piece(0)


def ticks_of(notes, shift=0):
    return even_commas(play(notes, karar_hz=2 ** (8 + shift / 53), vibrato_commas=0.7))[1]


def template_of(notes):
    return Template.of(*np.array(notes, float).T)


def local_alignment(gains, classes, bend):
    totals = np.zeros((len(classes) + 2, len(gains) + 2))
    gains = np.vstack((np.zeros((2, 53)), gains))
    for j, pitch in enumerate(classes, 2):
        for t in range(2, len(gains)):
            slow = totals[j - 1, t - 2] + gains[t - 1, pitch]
            bent = max(totals[j - 2, t - 1], slow) - bend
            totals[j, t] = gains[t, pitch] + max(totals[j - 1, t - 1], bent, 0)
    return totals.max()


@pytest.mark.parametrize(("seed", "shift"), [(0, 0), (0, 7), (1, 0), (2, 52)])
def test_sixteen_bits_give_what_the_equation_gives(seed, shift):
    ticks = ticks_of(at_tempo(NOTES[5:20], 0.8))[:900]
    classes = template_of(piece(seed)[:25]).states(0.1)
    expected = local_alignment(gains_of(ticks, 10) * 0.1, (classes + shift) % 53, 0.15)
    fit = Excerpt(ticks, 10, 1.5).fit(classes, np.array([shift]))
    assert fit == pytest.approx([expected], abs=0.1)


def test_a_minute_of_the_greatest_gains_does_not_overflow():
    notes = [(22 * step % 53, 0.2) for step in range(300)]
    excerpt = Excerpt(even_commas(play(notes, karar_hz=256, glide_s=0))[1], 10, 1.5)
    fit = excerpt.fit(template_of(notes).states(0.1), np.array([0]))[0]
    assert 100 < 0.8 * excerpt.ceiling < fit < 1.01 * excerpt.ceiling


def test_one_jump_joins_two_passages():
    excerpt = Excerpt(ticks_of([*NOTES[80:100], *NOTES[10:30]]), 10, 1.5)
    classes, shift = template_of(NOTES).states(0.1), np.array([0])
    assert excerpt.fit(classes, shift) < 0.65 * excerpt.ceiling < excerpt.fit(classes, shift, 3.5)


def test_the_path_leaps_back_and_ahead_and_goes_away():
    elsewhere = [(commas + 4, seconds) for commas, seconds in piece(9, 25)]
    parts = [NOTES[:40], NOTES[20:50], elsewhere, NOTES[90:]]
    ticks, template = ticks_of([note for part in parts for note in part], 17), template_of(NOTES)
    shift, tempo = settle(ticks, template, Costs())
    assert (shift, tempo) == pytest.approx((17, 1), abs=0.1)
    path = warp(ticks, template, shift, tempo, Costs())
    lengths_s = np.array([seconds_of(part) for part in parts])
    middles = (100 * (np.cumsum(lengths_s) - lengths_s / 2) / path.cell_ticks).astype(int)
    firsts_s = np.array([seconds_of(NOTES[:first]) for first in (0, 20, 90)])
    states = path.states[middles]
    assert states[2] == AWAY
    expected_s = firsts_s + lengths_s[[0, 1, 3]] / 2
    assert states[[0, 1, 3]] * path.state_s == pytest.approx(expected_s, abs=0.3)
