import pytest

from seyir.dsp.practice.bands import TABLE_PATH, band, bands_of
from seyir.dsp.practice.notes import find_notes
from seyir.dsp.tuning.makams import MAKAMS
from seyir.dsp.tuning.tunings import AEU
from tests.support.melodies import KARAR_HZ, play, scale
from training.bands import Master, measure


@pytest.mark.parametrize(
    ("makam", "written", "played", "verdict"),
    [
        ("ussak", 8, 6.5, "in tune"),
        ("ussak", 8, 8, "sharp"),
        ("ussak", 13, 14, "sharp"),
        ("ussak", 22, 21, "flat"),
        ("ussak", 61, 59.5, "in tune"),
        ("ussak", -45, -46.5, "in tune"),
        ("huzzam", 19, 21.1, "in tune"),
        ("karcigar", 27, 28.2, "in tune"),
        ("saba", 18, 19.1, "in tune"),
        ("bestenigar", 32, 34.1, "in tune"),
    ],
)
def test_masters_decide_what_is_in_tune(makam, written, played, verdict):
    assert band(makam, written).measured
    assert band(makam, written).verdict(played) == verdict


def test_the_theory_applies_on_request_and_where_nothing_was_measured():
    rare = next(slug for slug, makam in MAKAMS.items() if not makam.common)
    for theory in (band("ussak", 8, theory_only=True), band(rare, 8), band(None, 8)):
        assert theory == pytest.approx((7.3, 8, 8.7, False))


@pytest.mark.parametrize("makam", [makam for makam in MAKAMS.values() if makam.common])
def test_every_degree_of_a_common_makam_has_a_band(makam):
    bands = bands_of(makam.slug)
    assert set(makam.degrees_commas) <= set(bands)
    assert min(bands) < 0 or max(bands) > 53
    for written, (low, centre, high, _) in bands.items():
        assert written - 3 < low < centre < high < min(written + 3.1, low + 2.4)


def test_the_table_carries_its_credit():
    head = TABLE_PATH.read_text("utf-8")[:500]
    assert "Karakurt" in head
    assert "CC BY-NC-SA 4.0" in head


def test_bands_are_measured_where_the_masters_play():
    grid = AEU.grid(makam="ussak", tonic_hz=KARAR_HZ)
    offsets = [{6.5: step / 20, 22: 0.4} for step in range(-4, 5)]
    rows = measure([Master(find_notes(play(scale(off, note_s=0.4))), grid) for off in offsets])
    assert rows[8].band[:3] == pytest.approx((5.8, 6.5, 7.2), abs=0.05)
    assert rows[22].band.centre_commas == pytest.approx(22.4, abs=0.05)
    assert rows[8].recordings == 9
    assert 39 not in rows
