import pytest

from seyir.dsp.errors import SeyirError
from seyir.streamer.files.atomic import atomic_write


def test_the_old_file_stands_until_the_new_one_is_whole(tmp_path):
    path = tmp_path / "new folder" / "a.csv"
    for text in ("old\n", "Uşşak\n"):
        before = path.exists() and path.read_bytes()
        with atomic_write(path) as file:
            file.write(text)
            file.flush()
            assert (path.exists() and path.read_bytes()) == before
    assert path.read_bytes() == "Uşşak\n".encode()


def test_an_interruption_leaves_things_as_they_were(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt), atomic_write(path):
        raise KeyboardInterrupt
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_a_place_that_cannot_be_written_is_named(tmp_path):
    with pytest.raises(SeyirError, match="cannot be written"), atomic_write(tmp_path):
        pass
