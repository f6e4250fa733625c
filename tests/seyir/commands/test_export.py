from pathlib import Path

from seyir.streamer.takes import TakeStore
from tests.support.lessons import keep_take
from tests.support.melodies import play, save_table, scale


def test_all_three_files_are_written(seyir):
    save_table(Path("ilk taksim.csv"), play(scale()))
    status, output, _ = seyir("export", "ilk taksim.csv", "--out", "new", "--makam", "ussak")
    contour, notes, midi = (Path(line) for line in output.splitlines())
    assert (status, contour) == (0, Path("new", "ilk taksim.contour.csv"))
    assert "Segâh -1.5" in notes.read_text("utf-8")
    assert midi.read_bytes().startswith(b"MThd")


def test_one_export_of_a_take(seyir):
    store = TakeStore(Path("takes"))
    take = store.open(keep_take(store))
    assert seyir("export", take.path, "--only", "MIDI")[:2] == (0, f"{take.id}.mid\n")
