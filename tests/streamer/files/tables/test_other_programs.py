"""The files of Praat, Sonic Visualiser and CREPE, written here as those programs write them."""

import re

import numpy as np
import pytest

from seyir.dsp.errors import SeyirError
from seyir.streamer.analysis.offline import load_contour
from seyir.streamer.files.tables import looks_like_contour

HZ = [220.5, 221, 222, 0, 0, 330, 331]
VOICED = [(row, hz) for row, hz in enumerate(HZ) if hz]
HEAD = 'File type = "ooTextFile"\nObject class = "{}"\n\nxmin = 0 \nxmax = 0.07 \n'
TIER = HEAD.format("PitchTier") + "points: size = 5 \n"
TIER += "".join(f"points [{r + 1}]:\n number = {r / 100} \n value = {hz} \n" for r, hz in VOICED)
PITCH = HEAD.format("Pitch 1") + "nx = 7 \ndx = 0.01 \nx1 = 0 \nceiling = 600 \n"
PITCH += "maxnCandidates = 15 \nframes []: \n" + "".join(
    f"frames [{row + 1}]:\n intensity = 1e-01 \n nCandidates = 2 \n candidates []: \n"
    f"candidates [1]:\n frequency = {hz or 900 * (row % 2)} \n strength = 0.4 \n"
    "candidates [2]:\n frequency = 110 \n strength = 0.9 \n"
    for row, hz in enumerate(HZ)
)
SVL = (
    '<?xml version="1.0" encoding="UTF-8"?>\n<!DOCTYPE sonic-visualiser>\n<sv>\n<data>\n'
    '<model id="1" sampleRate="44100" type="sparse" dimensions="2" dataset="0" units="Hz"/>\n'
    '<dataset id="0" dimensions="2">\n'
    + "".join(f'<point frame="{441 * row}" value="{hz}" label=""/>\n' for row, hz in VOICED)
    + "</dataset>\n</data>\n</sv>\n"
)


def short(text):
    head, body = text.split("\n\n")
    return "\n".join([head, "", *re.findall(r"= (\S+)", body), ""])


def table(header, low=0.2):
    rows = (f"{row / 100},{hz or 117},{0.9 if hz else low}" for row, hz in enumerate(HZ))
    return "\n".join([header, *rows])


@pytest.fixture
def read(tmp_path):
    def load(text, encoding="utf-8"):
        (tmp_path / "pitch").write_text(text, encoding, newline="\r\n")
        return load_contour(tmp_path / "pitch")

    return load


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("text", [TIER, short(TIER), PITCH, short(PITCH), SVL], ids=range(5))
def test_praat_and_sonic_visualiser_give_their_pitches_and_rests(read, text, encoding):
    frames = read(text, encoding)
    assert frames.f0_hz.tolist() == HZ
    assert frames.time_s == pytest.approx(np.arange(7) / 100)
    assert looks_like_contour(text.encode(encoding))


def test_the_points_of_a_stylized_tier_are_joined_as_praat_joins_them(read):
    frames = read(short(HEAD.format("PitchTier")) + "3\n0\n200\n1\n300\n1.2\n300\n")
    assert frames.f0_hz[[0, 50, 120]] == pytest.approx([200, 250, 300])


@pytest.mark.parametrize("header", ["time,frequency,confidence", "", "t,pitch,periodicity"])
def test_low_confidence_marks_the_rests_where_nothing_else_does(read, header):
    assert read(table(header)).f0_hz.tolist() == HZ


def test_low_confidence_is_no_rest_in_our_own_table_or_in_one_that_marks_its_rests(read):
    assert read(table("time_s,f0_hz,confidence")).f0_hz.all()
    assert read(table("time,frequency,confidence") + "\n0.07,0,0").f0_hz[:-1].all()


def test_low_pitches_are_hertz_where_the_heading_says_so(read):
    assert read("time,pitch (Hz)\n0,62\n0.01,64.5").f0_hz.tolist() == [62, 64.5]
    assert read("time,pitch\n0,98\n0.01,110").f0_hz.tolist() == [98, 110]


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("time,pitch\n0,62\n0.01,0\n0.02,64.5", "from 62 to 64.5, look like MIDI note numbers"),
        (TIER[:-30], "cut short"),
        (PITCH[:-30], "cut short"),
        (SVL[:-30], "cut short"),
        (TIER.replace("0.02", "0.01"), "times do not rise"),
        (HEAD.format("TextGrid"), "is a Praat TextGrid"),
        ("ooBinaryFile\x07Pitch 1\0\0\0", "Save as text file"),
        (SVL.replace('dimensions="2"', 'dimensions="3"'), "pitch track's layer"),
        (SVL.replace('"Hz"', '"dB"'), "in 'dB'"),
        (SVL.replace("44100", "0"), "damaged"),
    ],
    ids=range(10),
)
def test_a_refusal_names_the_cause(read, text, why):
    with pytest.raises(SeyirError, match=why):
        read(text)
