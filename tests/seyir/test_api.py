import doctest
import json
import subprocess
import sys
from dataclasses import asdict

import numpy as np
import pytest
import soundfile

import seyir as library
from seyir.recordings import PIECES

PIECE = PIECES[0]
SAMPLES, RATE = soundfile.read(PIECE.audio_path, dtype="float32")
FUNCTIONS = [name for name in library.__all__ if name not in ("Contour", "Tracker")]


@pytest.fixture(scope="module")
def flac(tmp_path_factory):
    path = tmp_path_factory.mktemp("music") / "taksim.flac"
    soundfile.write(path, SAMPLES, RATE)
    return path


@pytest.fixture(scope="module")
def contour(flac):
    return library.track(flac)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_docstrings_example_runs(name, flac, monkeypatch):
    monkeypatch.chdir(flac.parent)
    names = {"seyir": library, "soundfile": soundfile}
    example = doctest.DocTestParser().get_doctest(
        getattr(library, name).__doc__, names, name, "", 0
    )
    failed, tried = doctest.DocTestRunner().run(example)
    assert tried
    assert not failed


def test_a_file_and_its_samples_in_any_layout_give_one_contour(flac, contour):
    samples, _ = soundfile.read(flac, dtype="int16")
    stereo = np.column_stack((samples, -samples))
    for sound in (samples, stereo, stereo.T):
        assert library.track(sound, sample_rate=RATE).f0_hz == pytest.approx(contour.f0_hz, 1e-4)


def test_a_contour_may_mark_its_rests_with_nan(contour):
    pair = (contour.time_s.tolist(), np.where(contour.f0_hz > 0, contour.f0_hz, np.nan))
    assert library.track(pair).f0_hz.tolist() == contour.f0_hz.tolist()
    assert library.identify(pair).makam == "hicaz"


def test_the_commands_say_the_same(seyir):
    def printed(*words):
        return json.loads(seyir(*words, "--json")[1])

    table = PIECE.truth_path
    answer = json.loads(json.dumps(asdict(library.identify(table))))
    line = printed("identify", table)
    assert answer.keys() >= line.keys() - {"file"}
    assert (answer["makam"], answer["tonic_hz"]) == (line["makam"], line["tonic_hz"])
    assert answer["confidence"] == pytest.approx(line["confidence"], abs=1e-4)
    assert asdict(library.evaluate(table, table)) == printed("evaluate", table, table)
    report, record = library.report(table), printed("report", table)
    assert report.in_tune_share == pytest.approx(record["in_tune_share"], abs=1e-3)
    assert [d.perde for d in report.degrees] == [d["perde"] for d in record["degrees"]]


def test_figures_draw_the_melody(contour):
    assert np.nanmedian(contour.figure().data[0].y) == np.median(contour.f0_hz[contour.f0_hz > 0])
    assert "Dügâh" in library.report(contour, makam="hicaz").figure().layout.yaxis.ticktext


def test_a_listener_names_nothing_in_silence_and_then_the_note():
    listener = library.Listener(16000, makam="Uşşak", tonic_hz=220)
    assert listener.push(np.zeros(1600)).perde is None
    state = listener.push(0.3 * np.sin(2 * np.pi * 293.3 * np.arange(16000) / 16000))
    assert (state.perde, state.makam, state.tonic_hz) == ("Nevâ", "ussak", 220)
    assert library.Listener(16000).push([]).makam is None


def test_silence_gives_empty_answers():
    silence = np.zeros(16000)
    assert library.notes(silence, 16000) == ()
    assert library.identify(silence, 16000).makam is None
    assert library.report(silence, 16000).tonic_hz is None


@pytest.mark.parametrize(
    ("call", "why"),
    [
        (lambda: library.track(SAMPLES), "samples with a sample_rate"),
        (lambda: library.track((SAMPLES, RATE)), "samples and the sample_rate apart"),
        (lambda: library.track(([1, 0], [220, 220])), "time_s of music must rise"),
        (lambda: library.track("column.txt"), "Give hop_s"),
        (lambda: library.track("--hop.wav"), "no such file"),
        (lambda: library.compare(PIECE.truth_path, None), "^reference must be"),
        (lambda: library.report(PIECE.truth_path, tonic_hz=0), "^tonic_hz is 0"),
        (lambda: library.identify(PIECE.truth_path, makam="hicas"), "Did you mean hicaz"),
        (lambda: library.perde(float("nan")), "^hz is nan"),
        (lambda: library.Listener(100), "sample rate"),
    ],
)
def test_a_refusal_names_the_argument(call, why, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "column.txt").write_text("f0_hz\n220\n221\n")
    with pytest.raises(ValueError, match=why):
        call()


def test_a_users_own_modules_do_not_shadow_ours(tmp_path):
    for name in ("dsp", "streamer", "dashboard", "recordings"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('shadowed')")
    script = "import seyir; print(seyir.perde(440).name == 'Nev\\xe2', seyir.Listener.__name__)"
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True)
    assert done.stdout.split() == [b"True", b"Listener"], done.stderr
