import csv
import io
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from seyir.dsp.errors import SeyirError
from seyir.dsp.frames import NO_FRAMES, Frames
from seyir.dsp.tuning.grid import Grid, Step
from seyir.dsp.tuning.labels import label
from seyir.dsp.tuning.tunings import AEU
from seyir.streamer.exports.layers import contour_csv
from seyir.streamer.files.tables import contours, read_contour, write_contour

ENCODINGS = st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1254"])
TITLES = st.sampled_from(
    [
        "",
        "Uşşak taksim, 2. çalışma",
        "Pitch over time",
        "Pitch",
        "Take 3",
        "# made by Tony",
        "sep=;",
    ]
)
PITCHES = st.lists(st.just(0) | st.integers(5500, 220000).map(lambda hz: hz / 100), max_size=90)


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "pitch.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_contour(path, **options)

    return read


@settings(max_examples=150)
@given(
    pitches=PITCHES,
    marks=st.sampled_from([(d, p) for d in [",", ", ", ";", "\t", " ", "   "] for p in ".,"]),
    header=st.sampled_from(
        [(), ("time_s", "f0_hz"), ("Time (s)", "Frequency [Hz]"), ("Süre", "F0")]
    ),
    title=TITLES,
    unvoiced=st.sampled_from(["0", "0.0", "-1", "-220.5", "", "NaN", "nan", "--undefined--"]),
    blank_every=st.integers(1, 100),
    newline=st.sampled_from(["\n", "\r\n", "\r"]),
    encoding=ENCODINGS,
)
def test_every_form_reads_as_the_clean_copy(
    read, pitches, marks, header, title, unvoiced, blank_every, newline, encoding
):
    pitches = [*pitches, 220.25, 0, 1100.5, 330.75]
    delimiter, point = marks
    quote = '"' if point in delimiter else ""
    lines = [title, delimiter.join(header)]
    for index, hz in enumerate(pitches):
        cells = (f"{index / 100:.2f}", f"{hz:.2f}" if hz else unvoiced)
        lines.append(delimiter.join(quote + cell.replace(".", point) + quote for cell in cells))
        if index % blank_every == 0:
            lines.append(delimiter if index % 2 else "")
    frames = read(newline.join(lines).encode(encoding))
    assert frames.f0_hz.tolist() == pitches
    assert frames.time_s == pytest.approx(np.arange(len(pitches)) / 100)


@settings(max_examples=100)
@given(
    pitches=PITCHES,
    point=st.sampled_from(".,"),
    top=st.sampled_from(["", "f0_hz\n", "Uşşak taksim\n\nPitch (Hz)\n"]),
    unvoiced=st.sampled_from(["0", "-1", "NaN", '""']),
    encoding=ENCODINGS,
)
def test_one_column_takes_its_times_from_the_hop(read, pitches, point, top, unvoiced, encoding):
    pitches = [*pitches, 220.25, 220.25]
    rows = "".join((f"{hz:.2f}".replace(".", point) if hz else unvoiced) + "\n" for hz in pitches)
    frames = read((top + rows).encode(encoding), hop_s=0.003)
    assert frames.f0_hz.tolist() == pitches
    assert frames.time_s[-1] == pytest.approx(0.003 * (len(pitches) - 1))
    with pytest.raises(SeyirError, match="--hop"):
        read((top + rows).encode(encoding))


@settings(max_examples=150)
@given(
    st.binary(max_size=60)
    | st.lists(
        st.sampled_from([*'019.,;\t "\n\n-e', "time_s", "f0_hz", "nan", "220.5", "1e400", "0.01"])
    ).map("".join),
    st.sampled_from([None, 0.01]),
)
def test_anything_is_read_soundly_or_refused(read, content, hop_s):
    with suppress(SeyirError):
        frames = read(content, hop_s=hop_s)
        assert np.isfinite(frames).all()
        assert (np.diff(frames.time_s) > 0).all()
        assert (frames.f0_hz >= 0).all()


@pytest.mark.parametrize(
    "text",
    [
        "confidence,f0_hz,time_s\n0.5,220.5,0\n1,1100.5,0.01\n",
        ",time,frequency,confidence\n0,0.0,220.5,0.5\n1,0.01,1100.5,1\n",
        "time_ms;pitch;confidence\n0;220,5;0,5\n10;1.100,5;1\n",
        "time,f0,confidence\nms,Hz,\n0,220.5,0.5\n10,1100.5,1\n",
        '2024\ntime_s,f0_hz,confidence\n0 s,220.5 Hz,0.5\n1e-2,"1,100.5",1\n',
        "# confidence f0 time\n0.5 220.5 0\n1 1100.5 0.01\n",
        "0 220.5 0.5\n0.01 1100.5 1\n",
        "an,f0,kesinlik\n0,220.5,0.5\n0.01,1100.5,1\n",
    ],
)
def test_columns_and_units_are_found(read, text):
    assert np.array(read(text)).tolist() == [[0, 0.01], [220.5, 1100.5], [0.5, 1]]


def test_rows_that_were_left_out_come_back_unvoiced(read):
    frames = read("0.02,220\n0.03,221\n0.04,222\n0.07,223\n0.08,224\n")
    assert frames.time_s == pytest.approx(np.arange(9) / 100)
    assert frames.f0_hz.tolist() == [0, 0, 220, 221, 222, 0, 0, 223, 224]


def test_rounded_times_are_not_gaps(read):
    assert read("".join(f"{i * 0.00145:.3f},220\n" for i in range(99))).f0_hz.tolist() == [220] * 99


def test_blank_rows_in_one_column_are_nothing_where_rests_are_marked(read):
    assert read("220\n\n0\n221\n\n", hop_s=0.01).f0_hz.tolist() == [220, 0, 221]


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("0,220\n1,221\n2,222\n", "may be a time and a pitch, or one pitch"),
        ("time_s,f0_hz\n0,00,220,5\n0,01,221,5\n", "commas may be decimal"),
        ("0,00,220,5\n0,01,221,5\n", "commas may be decimal"),
        ("time_s;f0_hz\n0;990,5\n0,01;1.100\n", "line 3: '1.100' is not a pitch"),
        ("0;220\n10;221\n20;222\n", "line 2: .*milliseconds"),
        ("time,cents\n0,4500\n0.01,4510\n", "'cents' is not in Hz"),
        ("time,f0,pitch\n0,220,440\n", "two pitch columns"),
        ("0.00,220\n\n0.02,220\n0.01,220\n", "line 4: '0.01' is not later"),
        ("0.00,220\n0.01,220\n0.02,high\n", "line 3: 'high' is not a number"),
        ("time_s,f0_hz\n0,220\n,220\n", "line 3: .*no time"),
        ("# time_s,f0_hz,duration_s,perde\n0.1,220,0.3,Rast\n", "table of notes"),
        ("time_s\n0\n0.01\n", "no pitches"),
        ("0,220\n0.01,220\n0.02,220\n9e9,220\n", "limit of 10,000,000 frames"),
        ("Dear teacher,\nhere it is.\n", "neither audio nor a table"),
        ("PK\3\4", "Save it as CSV"),
    ],
)
def test_what_is_ambiguous_or_wrong_is_explained(read, text, why):
    with pytest.raises(SeyirError, match=f"pitch.csv: .*{why}"):
        read(text)


def test_a_blank_row_in_one_column_may_be_a_frame(read):
    with pytest.raises(SeyirError, match="line 4 is blank"):
        read("f0\n220\n221\n\n222\n", hop_s=0.01)


def test_an_oversized_table_is_refused_unread(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(contours.MAX_TABLE_BYTES + 1)
    with pytest.raises(SeyirError, match="limit for such a file is 256 MB"):
        read_contour(tmp_path / "huge.csv")


def written(frames, **options):
    file = io.StringIO()
    write_contour(file, [frames], **options)
    return file.getvalue()


def random_frames(count):
    rng = np.random.default_rng(7)
    f0_hz = rng.uniform(30, 2200, count) * (rng.random(count) < 0.8)
    return Frames(np.arange(count) * 256 / 44100, f0_hz, rng.random(count))


def test_a_long_table_of_our_own_reads_back(read):
    frames = random_frames(30_000)
    text = written(frames, grid=AEU.grid(), source="a, b.wav")
    assert np.allclose(read(text), frames, atol=5.1e-4, rtol=0)
    with pytest.raises(SeyirError, match="line 30002: 'Total'"):
        read(text + "Total,1\n")


def test_no_frames_are_a_header_that_reads_back(read):
    assert written(NO_FRAMES) == "time_s,f0_hz,confidence\n"
    assert len(read(written(NO_FRAMES, grid=AEU.grid())).time_s) == 0


@pytest.mark.parametrize("count", [0, 2000])
def test_an_exported_contour_reads_back(read, count):
    frames = random_frames(count)
    found = read(contour_csv(frames, AEU.grid(), {}))
    assert np.allclose(found.f0_hz, np.trim_zeros(frames.f0_hz, "b"), atol=1e-3)
    assert np.allclose(found.time_s, frames.time_s[: len(found.time_s)], atol=1e-5)


def test_written_names_are_those_of_the_page():
    frames, grid = random_frames(600), AEU.grid(makam="ussak", tonic_hz=220)
    rows = csv.DictReader(io.StringIO(written(frames, grid=grid)))
    for row, time_s, hz in zip(rows, frames.time_s, frames.f0_hz, strict=True):
        assert (row["time_s"], row["f0_hz"]) == (f"{time_s:.6f}", f"{hz:.3f}")
        if hz == 0:
            assert row["perde"] == row["offset_cents"] == row["western"] == ""
            continue
        named = label(hz, grid)
        assert row["perde"] == named.perde
        assert row["western"].replace("#", "♯").replace("b", "♭") == named.western
        assert row["offset_commas"] == f"{named.offset_commas:z.2f}"
        assert row["offset_cents"] == f"{named.offset_cents:z.1f}"
        assert row["karar_commas"] == f"{named.karar_commas:z.2f}"


def test_a_users_text_is_no_formula():
    grid = Grid(220, (Step('=SUM(1,"2")', 0),))
    frames = Frames(np.zeros(1), np.array([220.0]), np.ones(1))
    (row,) = csv.DictReader(io.StringIO(written(frames, grid=grid, source="@home.wav")))
    assert (row["perde"], row["file"]) == ('\'=SUM(1,"2")', "'@home.wav")
