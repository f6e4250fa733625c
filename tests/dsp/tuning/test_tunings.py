import json
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from seyir.dsp.errors import SeyirError, UsageError
from seyir.dsp.tuning.labels import label
from seyir.dsp.tuning.scala import parse_scala
from seyir.dsp.tuning.tunings import AEU, TUNINGS, find_tuning, from_record, to_record


@pytest.mark.parametrize(
    ("slug", "tonic_hz", "hz", "name"),
    [
        ("12tet", None, 440, "A4"),
        ("12tet", 200, 440 * 2 ** (-9 / 12), "C4"),
        ("12tet", 200, 440 * 2 ** (-10 / 12), "B3"),
        ("arabic", None, 440 * 2 ** (-9 / 12), "Rast"),
        ("arabic", None, 440 * 2 ** (-5.5 / 12), "Sikah"),
        ("arabic", None, 440 * 2 ** (1.5 / 12), "Awj"),
        ("arabic", None, 440 * 2 ** (-14 / 12), "Yakah"),
        ("arabic", None, 440 * 2 ** (-21 / 12), "Rast͵"),
        ("arabic", None, 880, "Husayni′"),
        ("arabic", 290, 290 * 2 ** (1.5 / 12), "Sikah"),
        ("swara", 140, 140 * 45 / 32, "Tivra Ma"),
        ("swara", 140, 140 * 15 / 16, "Ni͵"),
        ("shruti", 140, 140 * 10 / 9, "Re"),
        ("shruti", 140, 140 * 9 / 4, "Tivra Re′"),
    ],
)
def test_a_pitch_gets_its_name(slug, tonic_hz, hz, name):
    named = label(hz, TUNINGS[slug].grid(tonic_hz=tonic_hz))
    assert (named.perde, named.offset_cents) == (name, pytest.approx(0, abs=1e-6))


@pytest.mark.parametrize(
    ("slug", "count"), [("aeu", 24), ("12tet", 12), ("arabic", 24), ("swara", 12), ("shruti", 22)]
)
def test_a_grid_ascends_through_every_pitch_that_can_be_tracked(slug, count):
    steps = TUNINGS[slug].grid().steps
    commas = [step.commas for step in steps]
    assert commas == sorted(set(commas))
    assert sum(0 <= step < 52.999 for step in commas) == count
    assert min(-commas[0], commas[-1]) > 53 * math.log2(2200 / 55)
    assert [step.commas for step in steps if step.role == "karar"] == [0]
    assert len({step.name for step in steps}) == len(steps)


def test_a_can_be_set():
    grid = find_tuning("12-TET", a4_hz=415).grid(tonic_hz=300)
    assert (label(415, grid).perde, label(440, grid).perde) == ("A4", "B♭4")
    assert label(415, grid).offset_cents == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize("a4_hz", [0, 44, math.nan])
def test_an_impossible_a_is_refused(a4_hz):
    with pytest.raises(UsageError, match="such as 442"):
        find_tuning("12tet", a4_hz=a4_hz)


def test_a_near_miss_gets_a_suggestion():
    with pytest.raises(UsageError, match="Did you mean shruti"):
        find_tuning("sruti")


def test_with_no_makam_the_ahenk_names_the_karar():
    assert AEU.grid(tonic_hz=330).nearest(0).name == "Dügâh"
    assert AEU.grid(tonic_hz=440, ahenk="mansur").nearest(0).name == "Dügâh"
    assert AEU.grid(tonic_hz=330).nearest(8).name == "Segâh"


def test_a_degree_of_the_makam_draws_a_pitch_from_a_nearer_perde():
    grid = AEU.grid(makam="ussak", tonic_hz=220)
    assert [grid.nearest(commas).name for commas in (6.2, 4.0)] == ["Segâh", "Kürdî"]


@given(st.sampled_from(list(TUNINGS)), st.floats(-200, 200))
def test_the_nearest_step_is_the_cheapest_of_all(slug, commas):
    grid = TUNINGS[slug].grid(makam="hicaz")
    assert grid.nearest(commas).cost(commas) == min(step.cost(commas) for step in grid.steps)


@pytest.mark.parametrize(
    "tuning",
    [*TUNINGS.values(), find_tuning("12tet", a4_hz=432), parse_scala("Üç\n2\n7/5\n3", "x.scl")],
)
def test_a_tuning_survives_json(tuning):
    assert from_record(json.loads(json.dumps(to_record(tuning)))) == tuning


@pytest.mark.parametrize(
    "record",
    [{}, {"slug": "x"}, {"slug": "scala", "name": "", "degrees": [["a", 0]], "period_cents": 0}],
)
def test_a_damaged_record_is_refused(record):
    with pytest.raises(SeyirError, match="damaged"):
        from_record(record)
