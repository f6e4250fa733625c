"""`seyir track`, and through it what every command shares."""

import csv
import io
import os
import signal
import subprocess
import sys
from functools import partial

import numpy as np
import pytest
import soundfile

from seyir.recordings import PIECES
from seyir.streamer.analysis.offline import load_contour
from seyir.streamer.files.tables import read_contour
from tests.support.tones import RATE, tone, track
from tests.support.waiting import wait_for

SEYIR = (sys.executable, "-m", "seyir")
YIN = ("--method", "yin")
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and terminals")


@pytest.fixture
def seyir(seyir):
    """The command line, in a folder that holds a 330 Hz tone."""
    soundfile.write("dügâh 1.wav", tone(330), RATE, subtype="FLOAT")
    return seyir


def middle(text):
    rows = list(csv.DictReader(io.StringIO(text)))
    return rows[len(rows) // 2]


def test_the_table_starts_with_three_columns_and_names_each_frame(seyir):
    status, out, err = seyir("track", "dügâh 1.wav")
    assert (status, err) == (0, "")
    assert out.startswith("time_s,f0_hz,confidence,perde,")
    row = middle(out)
    assert float(row["f0_hz"]) == pytest.approx(330, abs=0.2)
    assert (row["perde"], row["western"]) == ("Dügâh", "E4")


@pytest.mark.parametrize(
    ("words", "perde", "karar_commas"),
    [
        (("--makam", "UŞŞAK", "--tonic", 220), "Hüseynî", 31),
        (("--makam", "rast", "--ahenk", "Bolahenk"), "Dügâh", 9),
        (("--tuning", "swara", "--tonic", 220), "Pa", 31),
    ],
)
def test_names_follow_the_options(seyir, words, perde, karar_commas):
    row = middle(seyir("track", "dügâh 1.wav", *YIN, *words)[1])
    assert row["perde"] == perde
    assert float(row["karar_commas"]) == pytest.approx(karar_commas, abs=0.1)


def test_a_makam_alone_has_its_karar_found(seyir):
    out = seyir("track", PIECES[1].truth_path, "--makam", PIECES[1].makam)[1]
    last = [row for row in csv.DictReader(io.StringIO(out)) if row["perde"]][-100:]
    assert {row["perde"] for row in last} == {"Dügâh"}


@pytest.mark.parametrize("live", [False, True])
def test_the_file_holds_what_the_estimator_gave(seyir, tmp_path, live):
    words = ("--method", "hps", "--fmin", 100, "--fmax", 900, *["--live"] * live)
    assert seyir("track", "dügâh 1.wav", "--out", "o", *words) == (0, "", "")
    wanted = track(tone(330), "hps", fmin_hz=100, fmax_hz=900, live=live)
    assert np.allclose(read_contour(tmp_path / "o/dügâh 1.csv"), wanted, atol=6e-4)


def test_channels(seyir):
    soundfile.write("two.wav", np.column_stack((tone(330), tone(440))), RATE)
    soundfile.write("opposed.wav", np.column_stack((tone(330), -tone(330))), RATE)
    assert middle(seyir("track", "two.wav", *YIN, "--channel", 2)[1])["perde"] == "Nevâ"
    assert middle(seyir("track", "opposed.wav", *YIN)[1])["perde"] == "Dügâh"


@pytest.mark.parametrize("count", [0, 3, RATE])
def test_silence_gives_an_empty_result(seyir, tmp_path, count):
    soundfile.write("a.wav", np.zeros(count), RATE)
    status, _, err = seyir("track", "a.wav", "--out", "o", "--plot", "--sonify", "--makam", "rast")
    assert (status, err) == (0, "")
    assert not read_contour(tmp_path / "o/a.csv").f0_hz.any()


def test_several_files_make_one_table(seyir):
    soundfile.write("b.wav", tone(440), RATE)
    rows = csv.DictReader(io.StringIO(seyir("track", ".", *YIN, "--jobs", 1)[1]))
    found = {(row["file"], row["perde"]) for row in rows if 0.1 < float(row["time_s"]) < 0.4}
    assert found == {("b.wav", "Nevâ"), ("dügâh 1.wav", "Dügâh")}


def test_the_plot_is_one_file_on_the_guessed_makam(seyir, tmp_path):
    (tmp_path / "a&b.csv").write_bytes(PIECES[0].truth_path.read_bytes())
    assert seyir("track", "a&b.csv", "--plot", "--out", "o")[0] == 0
    page = (tmp_path / "o/a&b.plot.html").read_text("utf-8")
    assert all(text in page for text in ("a&amp;b.csv", "Hicaz", "Dik Kürdî", 'class="melody"'))
    assert "http" not in page.replace("http-equiv", "")


def test_an_archive_in_two_jobs_then_resumed(seyir, tmp_path):
    (tmp_path / "ders").mkdir()
    soundfile.write("ders/dügâh 1.flac", tone(440), RATE)
    (tmp_path / "bad.wav").write_bytes(b"\0\1\2" * 99)
    words = ("track", ".", *YIN, "--out", "o", "--sonify", "--resume")
    status, _, err = seyir(*words, "--jobs", 2)
    assert status == 1
    assert err.splitlines()[-2] == "seyir: 1 of 3 inputs failed:"
    tables = {file.name: load_contour(file).f0_hz for file in (tmp_path / "o").glob("*.csv")}
    pitches = {name: round(np.median(f0_hz)) for name, f0_hz in tables.items()}
    assert pitches == {"dügâh 1-wav.csv": 330, "dügâh 1-flac.csv": 440}
    (tmp_path / "bad.wav").unlink()
    assert seyir(*words) == (0, "", "seyir: 2 of 2 already done.\n")
    assert "already" not in seyir(*words, "--fmin", 70, "--jobs", 1)[2]


@pytest.mark.parametrize(
    ("words", "status", "why"),
    [
        (["absent.wav"], 1, "absent.wav: there is no such file"),
        (["\x1b[2J.wav"], 1, "\\x1b[2J.wav"),
        ([sys.executable], 1, "is not audio"),
        ([__file__], 1, "neither audio nor a table"),
        (["dügâh 1.wav", "--out", "dügâh 1.wav/o"], 1, "cannot be written"),
        (["dügâh 1.wav", "--out", "dügâh 1.wav"], 2, "--out takes a folder"),
        (["a.wav", "--tonic", "nan"], 2, "--tonic"),
        (["a.wav", "--fmin", "500", "--fmax", "400"], 2, "no range"),
        (["a.wav", "--jobs", "0"], 2, "from 1 to"),
        (["a.wav", "--makam", "hicas"], 2, "Did you mean hicaz"),
        (["a.wav", "--resume"], 2, "Give --out"),
        (["a.wav", "--config", "absent.toml"], 2, "absent.toml: there is no such file"),
        (["--metod"], 2, "--method"),
    ],
)
def test_a_failure_is_one_line(seyir, words, status, why):
    ended, out, err = seyir("track", *YIN, *words)
    assert (ended, out, err.count("\n")) == (status, "", 1)
    assert why in err


def test_help_and_version_load_nothing_heavy():
    for word, wanted in (("--help", "track "), ("--version", "seyir ")):
        command = (sys.executable, "-X", "importtime", "-m", "seyir", word)
        done = subprocess.run(command, capture_output=True, text=True, check=True)
        assert wanted in done.stdout
        assert not {"numpy", "numba", "dash", "rich", "av"} & set(done.stderr.split())


def test_a_warning_is_one_line_and_output_is_utf8_in_any_locale(seyir, tmp_path):
    (tmp_path / "cut.wav").write_bytes((tmp_path / "dügâh 1.wav").read_bytes()[:50_000])
    env = os.environ | {"PYTHONIOENCODING": "ascii"}
    done = subprocess.run((*SEYIR, "track", "cut.wav", *YIN), capture_output=True, env=env)
    assert done.returncode == 0
    assert done.stderr == b"seyir: warning: cut.wav: is cut short. Read 0.3 s of it.\n"
    assert middle(done.stdout.decode())["perde"] == "Dügâh"


def test_a_closed_pipe_is_quiet():
    command = (*SEYIR, "track", PIECES[0].truth_path)
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline().startswith(b"time_s")
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


@posix
@pytest.mark.realtime
def test_progress_shows_on_a_terminal_and_ctrl_c_is_quiet(tmp_path):
    for index in range(60):
        (tmp_path / f"{index}.ogg").symlink_to(PIECES[0].audio_path)
    terminal, its_end = os.openpty()
    command = (*SEYIR, "track", tmp_path, *YIN, "--out", tmp_path / "o", "--jobs", "2")
    env = os.environ | {"TERM": "xterm"}
    # A shell's background job ignores Ctrl-C, and its children would inherit that.
    heed = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(
        command, stderr=its_end, start_new_session=True, env=env, preexec_fn=heed
    ) as process:
        wait_for(lambda: any(tmp_path.glob("o/*.csv")), 120)
        os.killpg(process.pid, signal.SIGINT)
        status = process.wait(30)
    shown = os.read(terminal, 2**16)
    os.close(terminal)
    os.close(its_end)
    assert status == 130, shown.decode()
    assert b"/60" in shown
    assert b"Traceback" not in shown
    assert not any(tmp_path.glob("o/*.part"))


@pytest.mark.parametrize(("f0_hz", "cure"), [(2960, "--fmax 3300"), (46.2, "--fmin 40")])
def test_sound_out_of_range_is_told_of_with_the_flag_that_tracks_it(seyir, f0_hz, cure):
    soundfile.write("far.wav", tone(f0_hz, 1, partials=(1, 0.5, 0.3)), RATE)
    told = seyir("track", "far.wav")[2]
    assert "out of the range of 55 to 2200 Hz" in told
    assert cure in told
    assert not seyir("track", "far.wav", *cure.split())[2]
