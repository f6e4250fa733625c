import unicodedata
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from seyir.dsp.errors import InputWarning, SeyirError
from seyir.streamer.files.tables import Labelled, read_labels

SPELLINGS = {
    "ussak": ["UŞŞAK", "Ussak", "uşşak"],
    "hicaz": ["HİCAZ", "hicaz", "HICAZ"],
    "nihavent": ["nihavend", "Nihâvent"],
}


@pytest.fixture
def read(tmp_path):
    def read(content):
        path = tmp_path / "labels.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_labels(path)

    return read


@settings(max_examples=150)
@given(
    rows=st.lists(
        st.tuples(
            st.sampled_from([(slug, text) for slug in SPELLINGS for text in SPELLINGS[slug]]),
            st.none() | st.integers(5500, 90000).map(lambda hz: hz / 100),
        ),
        min_size=1,
        max_size=6,
    ),
    marks=st.sampled_from([",.", ";.", ";,", "\t.", "\t,", " .", " ,"]),
    header=st.sampled_from([(), ("file", "makam", "tonic_hz"), ("Dosya", "Makam", "Karar (Hz)")]),
    title=st.sampled_from(["", "Öğrenci kayıtları, 2024", "Each file with its makam"]),
    newline=st.sampled_from(["\n", "\r\n", "\n\n"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1254"]),
)
def test_every_form_reads_as_the_clean_copy(
    read, tmp_path, rows, marks, header, title, newline, encoding
):
    delimiter, point = marks
    lines, wanted = [title, delimiter.join(header)], []
    for index, ((slug, text), hz) in enumerate(rows):
        name = f"şarkı {index}.wav"
        lines.append(delimiter.join((name, text, str(hz or "").replace(".", point))))
        wanted.append(Labelled(tmp_path / name, slug, hz, ""))
    assert read(newline.join(lines).encode(encoding)) == wanted


@pytest.mark.filterwarnings("ignore::seyir.dsp.errors.InputWarning")
@settings(max_examples=150)
@given(st.lists(st.sampled_from([*'1.,;\t "\n', "file", "makam", "a.wav", "rast"])).map("".join))
def test_anything_is_read_soundly_or_refused(read, text):
    with suppress(SeyirError):
        assert all(row.makam for row in read(text))


def test_columns_in_any_order_among_others(read, tmp_path):
    text = 'notes,makam,work,file\n"slow,\nthen fast",Rast,7,sub\\a.mp3\n'
    assert read(text) == [Labelled(tmp_path / "sub/a.mp3", "rast", None, "7")]


def test_a_file_is_found_as_the_disk_spells_it(read, tmp_path):
    (tmp_path / unicodedata.normalize("NFD", "şarkı.wav")).touch()
    assert read("şarkı.wav,rast")[0].file.exists()


def test_lines_in_two_encodings(read):
    rows = read("a.wav,Uşşak\n".encode() + "b.wav,Uşşak\n".encode("cp1254"))
    assert [row.makam for row in rows] == ["ussak", "ussak"]


def test_a_label_of_ones_own_has_one_spelling_and_a_near_miss_is_pointed_out(read):
    with pytest.warns(InputWarning, match=r"line 3: 'hicas'.*Did you mean hicaz\?"):
        rows = read("a.wav,Yaman\nb.wav,YAMAN\nc.wav,hicas\n")
    assert [row.makam for row in rows] == ["Yaman", "Yaman", "hicas"]


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("a.wav,rast,220,5\n", "line 1: the comma in its tonic"),
        ("file,makam,tonic\na.wav,rast,1.100\n", "line 2: '1.100' is not a tonic"),
        ("a.wav,rast\n\nb.wav,\n", "line 3: .*lacks a file or a makam"),
        ("a.wav,rast\na.wav,hicaz\n", "line 2: 'a.wav' has other labels"),
        ("file,makam\n", "no rows of labels"),
    ],
)
def test_what_is_ambiguous_or_wrong_is_explained(read, text, why):
    with pytest.raises(SeyirError, match=why):
        read(text)
