import math
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from seyir.dsp.errors import InputWarning, SeyirError
from seyir.dsp.tuning.labels import label
from seyir.dsp.tuning.scala import MAX_SCALA_BYTES, MAX_SCALA_NOTES, parse_scala

CLEAN = "! beş.scl\n!\nBeş ses\n 4\n!\n 150.5\n 5/4\n 3/2\n 2/1\n"


def cents(text):
    tuning = parse_scala(text, "x.scl")
    return [value for _, value in tuning.degrees] + [tuning.period_cents]


def test_a_scale_is_read():
    tuning = parse_scala(CLEAN, "x.scl")
    assert tuning.name == "Beş ses"
    assert [name for name, _ in tuning.degrees] == ["1/1", "150.5¢", "5/4", "3/2"]
    assert cents(CLEAN) == pytest.approx([0, 150.5, 386.3137, 701.955, 1200])


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\n\n"),
        CLEAN.replace("\n", ";;\n").replace("150.5", "150,5"),
        CLEAN.replace("\n", ",,\n").replace("150.5", '"150,5"'),
        CLEAN.replace(" ", "\t"),
        CLEAN.replace("Beş ses", ""),
        CLEAN.replace("Beş ses", "4"),
        CLEAN.replace("Beş ses", "1/4 comma, more or less"),
        CLEAN.replace("5/4", "5 / 4  E, i.e. 386.3").replace("2/1", "2 ! octave"),
        "My scales\n\n" + CLEAN,
        CLEAN + "Written in 1998.\n",
        "4\n150.5\n5/4\n3/2\n2",
        "150.5\n5/4\n3/2\n2",
        "Out of order\n7\n3/2\n1/1\n5/2\n-1049.5\n3/2\n4/1\n2/1",
    ],
)
def test_a_variant_reads_as_the_clean_file(text):
    assert cents(text) == pytest.approx(cents(CLEAN))


def test_a_period_need_not_be_an_octave():
    grid = parse_scala("Tritave\n3\n9/7\n7/3\n3/1", "x.scl").grid(tonic_hz=100)
    assert [label(hz, grid).perde for hz in (300, 700, 100 / 3)] == ["1/1′", "7/3′", "1/1͵"]
    assert label(2100, grid).offset_cents == pytest.approx(0, abs=1e-6)


def test_a_period_of_one_small_step_covers_the_range():
    grid = parse_scala("Alpha\n1\n78.0", "x.scl").grid(tonic_hz=55)
    assert label(55 * 2 ** (78 * 80 / 1200), grid).perde == "1/1 (+80)"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "No line gives the number"),
        ("time_s,f0_hz\n0.1,220.5\n", "No line gives the number"),
        ("x\n0\n", "has 0 notes"),
        ("x\n3\n3/2\n2/1", "announces 3 notes but lists 2"),
        ("x\n2\nfifth\n2/1", "Line 3, 'fifth', is no pitch"),
        ("x\n2\n-3/2\n2/1", "Line 3"),
        ("x\n2\n3/0\n2/1", "Line 3"),
        ("x\n2\n3/2.5\n2/1", "Line 3"),
        ("x\n2\n3/2\n1.200,0", "Line 4"),
        ("x\n2\n3/2\n1.2e3", "Line 4"),
        ("x\n2\n3/2\n1200", r"ambiguous. Write 1200\.0"),
        ("x\n2\n3/2\n1/1", "cannot be 1/1"),
        ("x\n1\n0.001", "a cent apart"),
        (f"x\n{MAX_SCALA_NOTES + 1}\n", f"1 to {MAX_SCALA_NOTES}"),
        pytest.param("!" * (MAX_SCALA_BYTES + 1), "too large", id="huge"),
    ],
)
def test_a_fault_is_named(text, cause):
    with pytest.raises(SeyirError, match=rf"^x\.scl.*{cause}"):
        parse_scala(text, "x.scl")


def test_pitches_past_the_count_are_warned_of():
    with pytest.warns(InputWarning, match="line 4"):
        assert cents("x\n1\n2/1\n3/1") == [0, 1200]


_ratio = st.tuples(st.integers(1, 2**31 - 1), st.integers(1, 2**31 - 1)).map(
    lambda pair: (f"{pair[0]}/{pair[1]}", 1200 * math.log2(pair[0] / pair[1]))
)
_cents = st.integers(-3_000_000, 3_000_000).map(lambda n: (f"{n / 1000:.3f}", n / 1000))


@given(
    pitches=st.lists(_ratio | _cents, max_size=30),
    period=st.integers(700, 2400),
    title=st.text(st.characters(categories=("L", "N", "Zs")), max_size=20),
    mark=st.sampled_from(".,"),
    end=st.sampled_from(["\n", "\r\n", "\r", ";\n", "\t\n\n", " ! note\n", "\n!\n"]),
)
def test_every_written_pitch_is_on_the_grid(pitches, period, title, mark, end):
    written = [text.replace(".", mark) for text, _ in [*pitches, (f"{period}.0", 0)]]
    *degrees, found_period = cents(end.join([title, str(len(written)), *written]))
    assert found_period == period
    assert degrees == sorted(degrees)
    assert len(degrees) <= len(written)
    for _, value in pitches:
        assert min(abs(value % period - degree) for degree in (*degrees, period)) < 1e-5


@pytest.mark.filterwarnings("ignore::seyir.dsp.errors.InputWarning")
@given(st.text() | st.lists(st.text("0123/.,-e! ", max_size=5), max_size=6).map("\n".join))
def test_any_text_is_a_usable_scale_or_a_refusal(text):
    with suppress(SeyirError):
        assert parse_scala(text, "x.scl").grid(tonic_hz=200).nearest(0).commas == 0
