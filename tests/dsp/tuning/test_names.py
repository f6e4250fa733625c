import numpy as np
import pytest

from seyir.dsp.errors import UsageError
from seyir.dsp.tuning.ahenks import AHENKS, ahenk_of, find_ahenk
from seyir.dsp.tuning.commas import transpose
from seyir.dsp.tuning.labels import PerdeNamer, label
from seyir.dsp.tuning.makams import find_makam
from seyir.dsp.tuning.perdes import perde_name
from seyir.dsp.tuning.tunings import AEU

USSAK = AEU.grid(makam="ussak", tonic_hz=220.0)


@pytest.mark.parametrize(
    ("commas", "name"),
    [
        (-53, "Kaba Rast"),
        (-31, "Kaba Çargâh"),
        (-22, "Yegâh"),
        (-5, "Irak"),
        (0, "Rast"),
        (17, "Segâh"),
        (52, "Dik Mâhur"),
        (62, "Muhayyer"),
        (70, "Tiz Segâh"),
        (93, "Tiz Hüseynî"),
        (137, "Tiz Nevâ′"),
    ],
)
def test_perde_names(commas, name):
    assert perde_name(commas) == name


def test_440_hz_is_neva_in_bolahenk_and_dugah_in_mansur():
    bolahenk = label(440.0, AEU.grid())
    assert (bolahenk.perde, bolahenk.western) == ("Nevâ", "A4")
    assert bolahenk.offset_commas == pytest.approx(0, abs=1e-9)
    assert label(440.0, AEU.grid(ahenk="mansur")).perde == "Dügâh"


@pytest.mark.parametrize("slug", AHENKS)
def test_an_ahenk_is_found_in_any_octave_and_a_little_out_of_tune(slug):
    assert ahenk_of(AHENKS[slug].rast_hz / 2 * 1.02) == slug


def test_a_masters_low_second_is_still_segah():
    second = label(transpose(220.0, 6.2), USSAK)
    assert (second.perde, second.interval) == ("Segâh", "büyük mücennep")
    assert second.offset_commas == pytest.approx(-1.8)
    assert second.offset_cents == pytest.approx(-40.75, abs=0.01)


@pytest.mark.parametrize(
    ("text", "slug"),
    [
        ("UŞŞAK", "ussak"),
        ("Ussak", "ussak"),
        ("uşşak", "ussak"),
        ("HİCAZ", "hicaz"),
        ("HICAZ", "hicaz"),
        ("nihavend", "nihavent"),
        (" Acem Aşîran ", "acemasiran"),
    ],
)
def test_spellings_of_a_makam(text, slug):
    assert find_makam(text).slug == slug


def test_a_near_miss_gets_a_suggestion():
    with pytest.raises(UsageError, match="Did you mean mansur"):
        find_ahenk("mansor")


def names(commas):
    """The name shown after each 5 ms frame. NaN is unvoiced."""
    namer = PerdeNamer()
    hz = np.nan_to_num(220.0 * 2 ** (np.asarray(commas) / 53))
    steps = [namer.push(0.005 * index, f0_hz, USSAK) for index, f0_hz in enumerate(hz)]
    return [step and step.name for step in steps]


def vibrato(centre, seconds, *, depth=3.5, hz=5.5):
    return list(centre + depth * np.sin(2 * np.pi * hz * np.arange(0, seconds, 0.005)))


@pytest.mark.parametrize("hz", [4.5, 5.5, 7])
def test_a_wide_vibrato_keeps_its_name(hz):
    shown = names(vibrato(13, 3, hz=hz))
    assert set(shown) == {None, "Çargâh"}
    assert set(shown[90:]) == {"Çargâh"}


def test_a_pitch_between_two_perdes_does_not_flicker():
    shown = names(10.5 + np.random.default_rng(0).normal(0, 0.4, 1000))
    assert len(set(shown[40:])) == 1


@pytest.mark.parametrize(("commas", "name"), [(13.0, "Çargâh"), (22.0, "Nevâ"), (0.0, "Dügâh")])
def test_a_plain_note_is_named_within_a_fifth_of_a_second_and_by_no_other_name(commas, name):
    shown = names([8.0] * 100 + [commas] * 100)
    assert set(shown[40:]) == {"Segâh", name}
    assert set(shown[140:]) == {name}


def test_grace_notes_and_a_slide_are_left_to_the_trace():
    turn = [22.0] * 18 + [13.0] * 18 + [8.0] * 18
    slide = list(np.linspace(13, 44, 80))
    shown = names([13.0] * 100 + turn + [13.0] * 100 + slide + [44.0] * 100)
    assert set(shown[40:]) == {"Çargâh", "Gerdâniye"}


@pytest.mark.parametrize(("turns", "held"), [(1, True), (2, False)])
def test_an_ornament_leaves_the_centre_and_only_a_long_one_ends_the_hold(turns, held):
    namer = PerdeNamer()
    for index, commas in enumerate([13.0] * 100 + ([30.0] * 20 + [18.0] * 20) * turns):
        namer.push(0.005 * index, transpose(220.0, commas), USSAK)
    assert namer.centre_hz == pytest.approx(transpose(220.0, 13), abs=0.1)
    assert namer.held == held


def test_a_karar_that_creeps_keeps_the_name_and_one_that_jumps_changes_it():
    namer = PerdeNamer()
    for index in range(100):
        namer.push(0.005 * index, transpose(220.0, 10.4), USSAK)
    namer.regrid(AEU.grid(makam="ussak", tonic_hz=transpose(220.0, -0.3)))
    assert namer.label().perde == "Segâh"
    namer.regrid(AEU.grid(makam="ussak", tonic_hz=transpose(220.0, 10)))
    assert namer.label().perde == "Dügâh"


def test_a_blip_or_a_short_gap_keeps_the_name_and_a_rest_clears_it():
    shown = names(
        [0.0] * 100 + [53.0] * 3 + [0.0] * 50 + [np.nan] * 20 + [0.0] * 50 + [np.nan] * 80
    )
    assert set(shown[40:223]) == {"Dügâh"}
    assert shown[-1] is None
