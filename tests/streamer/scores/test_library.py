"""Libraries: opening, searching, changing and downloading."""

import io
import pickle
import tarfile
import zipfile

import numpy as np
import pytest

from seyir.dsp.errors import SeyirError
from seyir.recordings import PIECES
from seyir.streamer.scores import archives, download, folders, index
from seyir.streamer.scores.changes import add_scores, remove_scores
from seyir.streamer.scores.download import download_symbtr, remove_symbtr
from seyir.streamer.scores.library import find_score, open_library
from seyir.streamer.scores.reading import read_score
from tests.support.scores import archive_server, mus2, musicxml, symbtr, tar_of, xml_note

SONG = "ussak--sarki--sofyan--gunes_dogdu--haci_arif_bey"
SEMAI = "huzzam--sazsemaisi--aksaksemai----sukru_aga"
FILES = {f"txt/{SONG}.txt": symbtr(), f"txt/{SEMAI}.txt": symbtr("D5:1/2 B4b1:1/2")}
RELEASE = {f"SymbTr/{name}": text for name, text in FILES.items()} | {
    f"SymbTr/mu2/{SONG}.mu2": mus2(title="Güneş Doğdu Ufuktan"),
    "SymbTr/extras/list.txt": "no score",
}


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv(folders.HOME_VARIABLE, str(tmp_path / "home"))


def folder_of(path, files):
    for name, text in files.items():
        (path / name).parent.mkdir(parents=True, exist_ok=True)
        (path / name).write_text(text, encoding="utf-8")
    return path


def zip_of(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return packed.getvalue()


def saved(path, data):
    path.write_bytes(data)
    return path


def names(entries):
    return [entry.name for entry in entries]


@pytest.mark.parametrize("kind", ["folder", "zip", "w", "w:gz", "w:xz", "w:bz2"])
def test_a_folder_or_an_archive_is_a_library(tmp_path, kind):
    files = FILES | {"README.txt": "Hello", "bad.txt": "Hello", "__MACOSX/._a.txt": "x"}
    if kind == "folder":
        path = folder_of(tmp_path / "in", files)
    else:
        path = saved(tmp_path / "in", zip_of(files) if kind == "zip" else tar_of(files, kind))
    library = pickle.loads(pickle.dumps(open_library(path)))
    assert names(library.entries) == [SEMAI, SONG]
    assert library.problems == (
        f"{path / 'bad.txt'}: is not a score. Give SymbTr text, MusicXML, .mxl or .mu2.",
    )
    assert library.starts.tolist() == [0, 2, 8]
    np.testing.assert_array_equal(library.melodies.commas[2:], library.load(SONG).melody.commas)
    assert library.removable(SONG) == (kind == "folder")


def test_only_changed_files_are_read_again(tmp_path, monkeypatch):
    path = folder_of(tmp_path / "in", FILES)
    library, read = open_library(path), []
    monkeypatch.setattr(index, "read_score", lambda file: read.append(file) or read_score(file))
    assert open_library(path).entries == library.entries
    assert library.refreshed() is library
    folder_of(path, {f"txt/{SONG}.txt": symbtr("G4:1")})
    assert library.refreshed().entry(SONG).karar_commas == 0
    assert [file.stem for file in read] == [SONG]


def test_a_damaged_or_unwritable_cache_costs_only_time(tmp_path, monkeypatch):
    path = saved(tmp_path / "in.tar.gz", tar_of(FILES))
    open_library(path)
    (cached,) = folders.cache_folder().glob("index-*")
    cached.write_bytes(cached.read_bytes()[:200])
    assert len(open_library(path)) == 2
    monkeypatch.setenv(folders.HOME_VARIABLE, str(path))
    assert open_library(path).load(SONG).title == "Güneş Doğdu"


def test_an_empty_library_writes_nothing_and_can_have_the_demo(tmp_path):
    assert len(open_library()) == 0
    assert not (tmp_path / "home").exists()
    demo = open_library(demo=True)
    assert names(demo.entries) == sorted(piece.score_path.stem for piece in PIECES)
    assert not demo.removable(demo.entries[0].name)
    assert open_library().load(PIECES[0].score_path.stem).title == "Hicaz Taksim"
    with pytest.raises(SeyirError, match="no score 'x'"):
        demo.load("x")


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("GÜNEŞ", [SONG]),
        ("gunes dogdu ufuktan", [SONG]),
        ("hacı ârif", [SONG]),
        ("Uşşak makamı", [SONG]),
        ("huzam saz semaisi", [SEMAI]),
        ("ŞARKI", [SONG]),
        ("", [SEMAI, SONG]),
        ("hicaz", []),
    ],
)
def test_search_takes_any_spelling(tmp_path, text, found):
    assert names(open_library(folder_of(tmp_path / "in", FILES)).search(text)) == found


def test_a_score_is_found_by_its_file_its_name_or_words(tmp_path):
    path = folder_of(tmp_path / "in", FILES)
    for text in (str(path / f"txt/{SONG}.txt"), SONG, f"{SONG}.txt", "güneş"):
        assert find_score(text, path).name == SONG
    with pytest.raises(SeyirError, match=rf"2 scores match 'ussak'(.|\n)*{SONG}"):
        find_score("ussak", path)
    with pytest.raises(SeyirError, match="no score in the library"):
        find_score("mehtap" * 99, path)
    with pytest.raises(SeyirError, match="no such file"):
        find_score("mehtap.xml", path)


def test_compressed_musicxml_and_the_turkish_code_page(tmp_path):
    container = "<container><rootfiles><rootfile full-path='b.xml'/></rootfiles></container>"
    files = {"a.xml": "<a/>", "META-INF/container.xml": container, "b.xml": musicxml(xml_note("A"))}
    assert read_score(saved(tmp_path / "a.mxl", zip_of(files))).title == "Güneş Doğdu"
    assert read_score(saved(tmp_path / "a.mu2", mus2().encode("iso8859-9"))).composer == "Şükrü Ağa"
    with pytest.raises(SeyirError, match=r"b\.mxl: the compressed score is damaged"):
        read_score(saved(tmp_path / "b.mxl", zip_of(files)[:99]))


def test_a_bad_score_is_named_and_the_rest_are_added_then_removed(tmp_path):
    source = folder_of(tmp_path / "in", FILES | {"bad.xml": "<a", f"{SONG}.mu2": mus2()})
    added = add_scores(source)
    assert added.names == [SEMAI, SONG]
    assert added.problems == [f"{source / 'bad.xml'}: line 1: the XML is damaged or cut short."]
    assert add_scores(source).names == names(open_library().entries) == added.names
    with pytest.raises(SeyirError, match="no score 'x'"):
        remove_scores([SONG, "x"])
    remove_scores([SONG])
    assert names(open_library().entries) == [SEMAI]
    assert (source / f"txt/{SONG}.txt").exists()


def test_a_correction_replaces_a_piece_and_a_namesake_does_not(tmp_path):
    for step, title in (("A", "One"), ("G", "One"), ("D", "Two")):
        add_scores(saved(tmp_path / "score.xml", musicxml(xml_note(step), title=title).encode()))
    kept = [(entry.name, entry.title, entry.karar_commas) for entry in open_library().entries]
    assert kept == [("score", "One", 0), ("score-2", "Two", -22)]


def test_an_archive_writes_nothing_outside_the_library(tmp_path):
    with tarfile.open(tmp_path / "in.tar", "w") as archive:
        link = tarfile.TarInfo("link")
        link.type, link.linkname = tarfile.SYMTYPE, str(tmp_path)
        archive.addfile(link)
        for name in ("../../up.txt", f"{tmp_path}/root.txt", "link/in.txt", "..\\C:con.txt"):
            member = tarfile.TarInfo(name)
            member.size = len(symbtr().encode())
            archive.addfile(member, io.BytesIO(symbtr().encode()))
    assert add_scores(tmp_path / "in.tar").names == ["C_con", "in", "root", "up"]
    assert len(open_library(tmp_path / "in.tar")) == 4
    assert sorted(path.name for path in tmp_path.iterdir()) == ["home", "in.tar"]


@pytest.mark.parametrize("pack", [zip_of, tar_of])
def test_an_archive_over_the_limit_is_refused_whole(tmp_path, monkeypatch, pack):
    monkeypatch.setattr(archives, "MAX_ARCHIVE_BYTES", 2**20)
    with pytest.raises(SeyirError, match="the limit for an archive is"):
        add_scores(saved(tmp_path / "in", pack(FILES | {"big.pdf": " " * 2**21})))
    assert len(open_library()) == 0


def test_a_plain_tar_that_is_cut_between_files_is_refused(tmp_path):
    with pytest.raises(SeyirError, match="cut short"):
        add_scores(saved(tmp_path / "in.tar", tar_of(FILES, "w")[:1024]))


@pytest.mark.parametrize("claimed", [None, 0])
def test_symbtr_is_downloaded_through_a_redirect(monkeypatch, claimed):
    body, fetched, read = tar_of(RELEASE), [], []
    with archive_server(body, claimed=claimed) as url:
        monkeypatch.setenv(download.URL_VARIABLE, url)
        added = download_symbtr(None, lambda *n: fetched.append(n), lambda *n: read.append(n))
    assert added == ([SEMAI, SONG], [])
    assert (fetched[-1], read[-1]) == ((len(body), None if claimed == 0 else len(body)), (2, 2))
    library = open_library()
    assert library.entry(SONG).title == library.load(SONG).title == "Güneş Doğdu Ufuktan"
    assert "CC BY-NC-SA 4.0" in (library.folder / "symbtr/LICENSE").read_text(encoding="utf-8")
    remove_symbtr()
    assert len(open_library()) == 0


WHOLE = tar_of(RELEASE)


@pytest.mark.parametrize(
    ("body", "options", "cause"),
    [
        (WHOLE[:-40], {"claimed": len(WHOLE)}, "the connection was cut"),
        (WHOLE[:-4], {"claimed": 0}, "SymbTr: the archive is damaged"),
        (WHOLE[:-8] + bytes(4) + WHOLE[-4:], {}, "SymbTr: the archive is damaged"),
        (b"<html>Sign in</html>", {}, "not an archive"),
        (b"", {}, "not an archive"),
        (b"", {"status": 404}, "error 404"),
        (tar_of({"a/b.pdf": "x"}), {}, "SymbTr: holds no"),
    ],
    ids=["cut", "cut unannounced", "corrupt", "page", "empty", "missing", "no scores"],
)
def test_a_failed_download_names_its_cause_and_adds_nothing(monkeypatch, body, options, cause):
    with archive_server(body, **options) as url:
        monkeypatch.setenv(download.URL_VARIABLE, url)
        with pytest.raises(SeyirError, match=cause):
            download_symbtr()
    assert not folders.own_folder().exists()
