import subprocess
import sys

from seyir.streamer.takes import TakeStore
from tests.support.lessons import keep_take


def lines(*args):
    command = [sys.executable, "-m", "seyir", "takes", *map(str, args)]
    return subprocess.check_output(command, encoding="utf-8").splitlines()


def test_it_names_the_folder_and_lists_the_takes(tmp_path):
    take_id = keep_take(TakeStore(tmp_path), "İlk ders")
    TakeStore(tmp_path).assign_piece(take_id, "ussak--sarki")
    folder, take = lines("--takes", tmp_path)
    assert folder == str(tmp_path)
    assert take.split() == [take_id, "0:12", "Uşşak", "İlk", "ders", "ussak--sarki"]


def test_the_folder_comes_from_the_settings_file_and_is_not_made(tmp_path):
    (tmp_path / "seyir.toml").write_text(f"takes = '{tmp_path / 'dersler'}'")
    assert lines("--config", tmp_path / "seyir.toml")[0] == str(tmp_path / "dersler")
    assert not (tmp_path / "dersler").exists()
