"""The model file."""

from pathlib import Path

import numpy as np
import pytest

from seyir.dsp.errors import SeyirError
from seyir.dsp.recognition.model import load_model
from seyir.dsp.recognition.systems import create
from tests.support.melodies import play, tune

VERSION_1 = Path(__file__).with_name("model-v1.npz")


def test_a_version_1_model_still_tells_its_two_scales_apart():
    for label, degrees in (
        ("Bhupali", (0, 9, 18, 31, 40, 53)),
        ("Todi", (0, 4, 13, 27, 31, 35, 49)),
    ):
        recognizer = create(model=VERSION_1)
        recognizer.push(play([*tune(80, seed=99, degrees=degrees), (0, 2)], karar_hz=170))
        best = recognizer.guess(ended=True).best
        assert (best.makam, round(best.tonic_hz)) == (label, 170)


def test_a_version_1_model_doubts_as_it_did_when_it_was_trained():
    """A tune in neither scale shows any change in the features, where a sure answer would not."""
    recognizer = create(model=VERSION_1, follow=False)
    recognizer.push(play([*tune(80, seed=99), (0, 2)], karar_hz=170))
    best = recognizer.guess(ended=True).best
    assert (best.makam, best.tonic_hz) == ("Bhupali", pytest.approx(201.6, abs=0.2))
    assert best.probability == pytest.approx(0.489, abs=0.02)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"version": 3}, "newer Seyir"),
        ({"version": 2}, "not a Seyir model"),
        ({"makams": ["one"]}, "not a Seyir model"),
        ({"makams": np.array([{}, {}])}, "not a Seyir model"),
        ({"output_bias": [np.nan, 0]}, "not a Seyir model"),
        ({"hidden_bias": 1.0}, "not a Seyir model"),
        ({"filters": np.zeros(70 * 2**20, np.int8)}, "too large"),
    ],
)
def test_a_changed_model_is_refused(tmp_path, change, words):
    with np.load(VERSION_1) as arrays:
        np.savez(tmp_path / "model.npz", **{**arrays, **change})
    with pytest.raises(SeyirError, match=words):
        load_model(tmp_path / "model.npz")


@pytest.mark.parametrize("length", [0, 100, 5000])
def test_a_truncated_model_is_refused(tmp_path, length):
    (tmp_path / "model.npz").write_bytes(VERSION_1.read_bytes()[:length])
    with pytest.raises(SeyirError, match="seyir train"):
        load_model(tmp_path / "model.npz")
