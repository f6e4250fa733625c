import json
import os
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest
import soundfile

from seyir.dsp.errors import InputWarning, SeyirError
from seyir.dsp.frames import NO_FRAMES, Frames
from seyir.dsp.tuning.tunings import AEU, find_tuning
from seyir.streamer.takes import TakeAbout, TakeStore, is_take, open_take, wav
from seyir.streamer.takes.writer import MAX_BACKLOG_S

RATE = 8000
ABOUT = TakeAbout(makam="ussak", tonic_hz=220.0)
VERSION_1 = Path(__file__).with_name("version-1")

# Records a ramp at the pace of a microphone, and prints the seconds that it has handed over.
RECORDER = """
import sys, time
from pathlib import Path
import numpy as np
from seyir.dsp.frames import Frames
from seyir.streamer.takes import TakeAbout, TakeStore

if limit := int(sys.argv[2]):
    import resource
    resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))
writer = TakeStore(Path(sys.argv[1])).begin(8000, TakeAbout(makam="rast"))
for block in range(1200):
    time_s = (block * 10 + np.arange(10)) * 0.005
    ramp = (block * 400 + np.arange(400, dtype=np.float32)) / 2**20
    writer.write(ramp, Frames(time_s, np.full(10, 220.0), np.ones(10)))
    print(writer.problem or writer.duration_s, flush=True)
    if writer.problem:
        break
    time.sleep(0.05)
"""


@pytest.fixture
def store(tmp_path):
    return TakeStore(tmp_path / "takes")


def record(store, samples=None, about=ABOUT):
    samples = np.zeros(RATE, np.float32) if samples is None else samples
    time_s = np.arange(0, len(samples) / RATE, 0.005)
    writer = store.begin(RATE, about)
    writer.write(samples, Frames(time_s, 220 + time_s, np.full(len(time_s), 0.9)))
    writer.close()
    return store.open(writer.id)


def recorder(store, *, limit_bytes=0):
    command = [sys.executable, "-B", "-c", RECORDER, str(store.folder), str(limit_bytes)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, text=True)


def assert_ramp_of_at_least(take, seconds):
    sound, _ = soundfile.read(take.audio_path, dtype="float32")
    assert len(sound) >= seconds * RATE
    assert np.array_equal(sound, np.arange(len(sound), dtype=np.float32) / 2**20)
    assert seconds - 0.01 <= take.contour().time_s[-1] <= take.duration_s


def test_every_float_survives(store):
    samples = np.random.default_rng(0).standard_normal(RATE).astype(np.float32)
    samples[:3] = 1e-30, -7.5, 1 + 2**-23
    take = record(store, samples)
    sound, rate = soundfile.read(take.audio_path, dtype="float32")
    assert np.array_equal(sound, samples)
    assert (rate, take.duration_s, take.about) == (RATE, 1.0, ABOUT)
    assert take.contour().f0_hz == pytest.approx(220 + np.arange(200) * 0.005)


def test_a_block_may_be_reused_once_it_is_handed_over(store):
    writer = store.begin(RATE, ABOUT)
    block = np.ones(100, np.float32)
    writer.write(block, NO_FRAMES)
    block[:] = 0
    writer.close()
    assert soundfile.read(store.open(writer.id).audio_path)[0].min() == 1


def test_the_tuning_travels_with_the_take(store):
    about = TakeAbout(tuning=find_tuning("12tet", a4_hz=415))
    assert record(store, about=about).about == about


def test_a_take_remembers_its_piece(store):
    take = record(store, about=TakeAbout(makam="rast", piece="rast--pesrev"))
    assert store.correct(take.id, makam="ussak", tonic_hz=None).about.piece == "rast--pesrev"
    store.assign_piece(take.id, "ussak--sarki")
    assert store.open(take.id).about == TakeAbout(makam="ussak", piece="ussak--sarki")


def test_a_guess_is_one_until_it_is_corrected(store):
    take = record(store, about=TakeAbout(makam="rast", tonic_hz=220.0, guessed=("makam", "tonic")))
    assert take.about.guessed == ("makam", "tonic")
    assert store.correct(take.id, makam="ussak", tonic_hz=220.0).about.guessed == ()


def test_a_take_from_before_pieces_has_none():
    assert open_take(VERSION_1).about.piece is None


def test_an_empty_take_opens(store):
    take = record(store, np.zeros(0, np.float32))
    assert (take.duration_s, len(take.contour().time_s)) == (0, 0)


def test_takes_begun_at_once_keep_apart(store):
    writers = [TakeStore(store.folder).begin(RATE, ABOUT) for _ in range(12)]
    for number, writer in enumerate(writers):
        writer.write(np.full(8, number, np.float32), NO_FRAMES)
        writer.close()
    assert [soundfile.read(store.open(w.id).audio_path)[0][0] for w in writers] == list(range(12))
    assert store.list()[0].started == max(take.started for take in store.list())


def test_a_name_given_while_recording_and_a_late_makam_both_stay(store):
    writer = store.begin(RATE, TakeAbout())
    store.rename(writer.id, " Uşşak\n<b>taksimi</b> ../x")
    writer.describe(ABOUT)
    with pytest.raises(SeyirError, match="being recorded"):
        store.delete(writer.id)
    writer.close()
    (take,) = store.list()
    assert (take.name, take.about, take.id) == ("Uşşak <b>taksimi</b> ../x", ABOUT, writer.id)
    with pytest.raises(SeyirError, match="too long"):
        store.rename(writer.id, "a" * 121)


def test_deleting_leaves_the_users_own_files(store):
    plain, annotated = record(store), record(store)
    (annotated.path / "notes.txt").write_text("mine")
    store.delete(plain.id)
    store.delete(annotated.id)
    assert store.list() == []
    assert list(store.folder.rglob("*")) == [annotated.path, annotated.path / "notes.txt"]


@pytest.mark.realtime
def test_a_killed_recorder_loses_under_a_second(store):
    with recorder(store) as child:
        handed_s = next(float(line) for line in child.stdout if float(line) >= 1.5)
        child.kill()
    assert_ramp_of_at_least(store.list()[0], handed_s - 1)


@pytest.mark.realtime
@pytest.mark.skipif(os.name == "nt", reason="Windows has no limit on a process's file size")
def test_a_full_disk_ends_the_take_with_all_that_fitted(store):
    with recorder(store, limit_bytes=wav.HEADER_BYTES + 4 * RATE + 2) as child:
        assert child.stdout.readlines()[-1].startswith("Recording stopped: the disk")
    assert_ramp_of_at_least(store.list()[0], 1.0)


@pytest.mark.skipif(os.name == "nt", reason="Windows has no limit on a process's file size")
def test_a_disk_that_is_full_already_leaves_nothing_behind(store):
    with recorder(store, limit_bytes=10) as child:
        assert child.stdout.read() == ""
    assert child.returncode == 1
    assert list(store.folder.iterdir()) == []


def test_a_row_cut_short_is_left_out(store):
    take = record(store)
    table = take.path / "contour.csv"
    table.write_bytes(table.read_bytes()[:-11])
    assert len(take.contour().time_s) == 199


def test_a_stalled_disk_holds_up_nobody_and_ends_the_take(store, monkeypatch):
    disk, append = threading.Event(), wav.GrowingWav.append
    monkeypatch.setattr(wav.GrowingWav, "append", lambda *args: disk.wait() and append(*args))
    writer = store.begin(RATE, ABOUT)
    for _ in range(600):
        writer.write(np.ones(RATE, np.float32), NO_FRAMES)
    assert "too slow" in writer.problem
    disk.set()
    writer.close()
    assert store.open(writer.id).duration_s == writer.duration_s == MAX_BACKLOG_S + 1


def test_sound_past_four_gigabytes_is_read_back(tmp_path):
    path = tmp_path / "long.wav"
    audio = wav.GrowingWav(path, 48000)
    audio._file.seek(wav.HEADER_BYTES + 2**32 - 400)  # a hole stands for six hours of silence
    for level in (0.25, 0.5):
        audio.append(np.full(70, level, np.float32))
    audio.close()
    with soundfile.SoundFile(path) as file:
        assert (file.format, file.frames) == ("RF64", 2**30 + 40)
        file.seek(2**30 - 100)
        assert file.read().tolist() == [0.25] * 70 + [0.5] * 70
    path.unlink()


def test_a_folder_that_cannot_be_made_fails_only_the_recording(tmp_path):
    (tmp_path / "home").write_text("a file where a folder should be")
    store = TakeStore(tmp_path / "home" / "Seyir")
    assert store.list() == []
    with pytest.raises(SeyirError, match=r"Cannot record into .*Seyir: .*--takes"):
        store.begin(RATE, ABOUT)


@pytest.mark.parametrize(
    "take_id", ["", ".", "..", "../outside", "..\\outside", "OUTSIDE", "link", "hollow", "a\0b"]
)
def test_no_id_leads_out_of_the_folder(store, tmp_path, take_id):
    outside = shutil.copytree(VERSION_1, tmp_path / "outside")
    shutil.copytree(VERSION_1, tmp_path, dirs_exist_ok=True)
    hollow = shutil.copytree(VERSION_1, store.folder / "hollow")
    (hollow / "audio.wav").unlink()
    (hollow / "audio.wav").symlink_to(outside / "audio.wav")
    (store.folder / "link").symlink_to(outside)
    take_id = take_id.replace("OUTSIDE", str(outside))
    for act in (store.open, store.delete, lambda take_id: store.rename(take_id, "x")):
        with pytest.raises(SeyirError, match="There is no take"):
            act(take_id)
    assert store.list() == []
    assert open_take(outside).name == open_take(VERSION_1).name


def test_version_1_opens():
    assert is_take(VERSION_1)
    take = open_take(VERSION_1 / "take.json")
    assert (take.name, take.started.year, take.duration_s) == ("Uşşak, dügâh", 2026, 0.05)
    assert take.about == TakeAbout(makam="ussak", tonic_hz=220.0, tuning=AEU, method="auto")
    assert take.contour().f0_hz.tolist() == [220.0] * 10


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 2}, "version 2.*Upgrade"),
        ({"sample_rate": 0}, "damaged"),
        ({"tonic_hz": "la"}, "damaged"),
        ({"started": None}, "damaged"),
        ({"tuning": 3}, "damaged"),
    ],
)
def test_a_newer_or_damaged_take_is_refused_and_spares_the_rest(store, change, message):
    good, bad = record(store), record(store)
    path = bad.path / "take.json"
    path.write_text(json.dumps(json.loads(path.read_bytes()) | change))
    with pytest.raises(SeyirError, match=message):
        store.open(bad.id)
    with pytest.warns(InputWarning, match=message):
        assert store.list() == [good]
