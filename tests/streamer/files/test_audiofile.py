import socket
import struct

import numpy as np
import pytest
import soundfile

from seyir.dsp.errors import InputWarning, SeyirError
from seyir.streamer.files.audiofile import AudioFile
from tests.support.media import encode, error_db, read_all, sweep

pytestmark = pytest.mark.filterwarnings("error::seyir.dsp.errors.InputWarning")

RATE = 48000
SOUND = sweep(5, RATE)
CODECS = {
    "a.flac": "flac",
    "a.mp3": "libmp3lame",
    "a.opus": "libopus",
    "a.m4a": "aac",
    "lossless.m4a": "alac",
    "a.aac": "aac",
    "a.webm": "libopus",
    "a.mp4": "aac",
    "a.mov": "pcm_s16le",
    "a.mkv": "flac",
}
NAMES = [*CODECS, "a.wav", "a.aiff", "a.ogg", "rf64.wav"]


@pytest.fixture(scope="module")
def media(tmp_path_factory):
    folder = tmp_path_factory.mktemp("media")
    for name, codec in CODECS.items():
        video = name.endswith((".mp4", ".mov", ".mkv"))
        options = {"movflags": "faststart"} if name == "a.mp4" else None
        encode(folder / name, SOUND, RATE, codec, video=video, options=options)
    for name in ("a.wav", "a.aiff", "a.ogg"):
        soundfile.write(folder / name, SOUND, RATE)
    soundfile.write(folder / "rf64.wav", SOUND, RATE, format="RF64")
    return folder


def written(path, samples, rate=RATE, **options):
    soundfile.write(path, samples, rate, **options)
    return path


@pytest.mark.parametrize("name", NAMES)
def test_every_kind_gives_its_samples_at_their_own_instants(media, name, tmp_path, capfd):
    disguised = tmp_path / "Uşşak şarkı, İlk kayıt.txt"
    disguised.write_bytes((media / name).read_bytes())
    samples, rate = read_all(disguised)
    delay = 1024 if name == "a.aac" else 0  # a bare AAC stream cannot declare its encoder's
    assert rate == RATE
    assert 0 <= len(samples) - delay - len(SOUND) <= 1024
    assert error_db(samples[delay:][: len(SOUND)], SOUND) < -25
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize("name", NAMES)
def test_a_seek_lands_on_the_sample(media, name):
    whole, _ = read_all(media / name)
    with AudioFile(media / name) as audio:
        assert audio.duration_s == pytest.approx(5, abs=0.05)
        for time_s in (3.217, 0.4, 4.5, 2.01, 0):
            audio.seek(time_s)
            assert error_db(audio.read(9000), whole[round(time_s * RATE) :][:9000]) < -45
        audio.seek(60)
        assert len(audio.read(100)) == 0


def test_a_seek_in_vorbis_is_exact_among_transients(tmp_path):
    clicks = SOUND + 0.5 * (np.arange(len(SOUND)) % 4001 < 20)
    path = written(tmp_path / "clicks.ogg", clicks)
    whole, _ = read_all(path)
    with AudioFile(path) as audio:
        for start in range(2 * RATE, 4 * RATE, 7001):
            audio.seek(start / RATE)
            assert np.allclose(audio.read(500), whole[start:][:500], atol=1e-5)


@pytest.mark.parametrize(
    ("subtype", "endian", "rate"),
    [
        ("PCM_U8", "FILE", 8000),
        ("PCM_16", "BIG", 11025),
        ("PCM_24", "FILE", 192000),
        ("PCM_32", "FILE", 96000),
        ("FLOAT", "BIG", 44100),
        ("DOUBLE", "FILE", 22050),
        ("ULAW", "FILE", 8000),
        ("ALAW", "FILE", 8000),
        ("IMA_ADPCM", "FILE", 44100),
        ("MS_ADPCM", "FILE", 44100),
    ],
)
def test_every_ordinary_wav(tmp_path, subtype, endian, rate):
    sound = sweep(0.5, rate)
    samples, found = read_all(
        written(tmp_path / "a.wav", sound, rate, subtype=subtype, endian=endian)
    )
    assert found == rate
    assert error_db(samples[: len(sound)], sound) < -25


def wav_bytes(data, *, bits=16, size=None):
    width = -(-bits // 8)
    form = struct.pack("<HHIIHH", 1, 1, 8000, 8000 * width, width, bits)
    size = len(data) if size is None else size
    riff = struct.pack("<I", min(size + 36, 0xFFFFFFFF))
    return b"RIFF" + riff + b"WAVEfmt \x10\0\0\0" + form + b"data" + struct.pack("<I", size) + data


def test_64_bit_integers(tmp_path):
    (tmp_path / "a.wav").write_bytes(wav_bytes(struct.pack("<3q", 2**62, 0, -(2**61)), bits=64))
    assert read_all(tmp_path / "a.wav")[0].tolist() == [0.5, 0, -0.25]


@pytest.mark.parametrize("size", [0, 0xFFFFFFFF, 0x7FFFF000])
def test_a_wav_whose_size_was_never_filled_in(tmp_path, size):
    (tmp_path / "a.wav").write_bytes(wav_bytes(b"\0\x40" * 8000, size=size))
    assert read_all(tmp_path / "a.wav")[0].tolist() == [0.5] * 8000


@pytest.mark.parametrize("count", [0, 1])
def test_a_very_short_file_is_no_error(tmp_path, count):
    assert len(read_all(written(tmp_path / "a.wav", np.zeros(count)))[0]) == count


def test_reading_does_not_depend_on_the_sizes_asked_for(tmp_path):
    right = np.where(np.arange(len(SOUND)) < 100_000, SOUND, -SOUND)
    path = written(tmp_path / "a.wav", np.column_stack((SOUND, right)))
    with AudioFile(path) as audio:
        assert np.array_equal(np.concatenate(list(audio.blocks(257))), read_all(path)[0])


@pytest.mark.parametrize("gains", [(1, 1), (1, 0), (0, 1), (1, -1), (0, 0, 1, 0, 0, -1)])
@pytest.mark.parametrize("opening_s", [0, 3.1])
def test_dead_and_opposed_channels_do_not_cost_the_sound(tmp_path, gains, opening_s):
    start = round(opening_s * RATE)
    sound = np.concatenate((np.zeros(start), SOUND[:RATE]))
    hiss = np.random.default_rng(0).normal(0, 1e-4, (len(sound), len(gains)))
    samples, _ = read_all(written(tmp_path / "a.wav", np.outer(sound, gains) + hiss))
    assert error_db(np.abs(samples[start:]), np.abs(sound[start:])) < -50


def test_a_channel_that_turns_over_midway_is_followed(tmp_path):
    right = np.where(np.arange(len(SOUND)) < 2.1 * RATE, SOUND, -SOUND)
    samples, _ = read_all(written(tmp_path / "a.wav", np.column_stack((SOUND, right))))
    assert error_db(np.abs(samples), np.abs(SOUND)) < -13
    assert error_db(np.abs(samples[-RATE:]), np.abs(SOUND[-RATE:])) < -50


def test_unrelated_channels_are_averaged_and_one_can_be_picked(tmp_path):
    other = SOUND[::-1] / 2
    path = written(tmp_path / "a.wav", np.column_stack((SOUND, other))[:RATE])
    assert error_db(read_all(path)[0], (SOUND + other)[:RATE] / 2) < -60
    assert error_db(read_all(path, channel=2)[0], other[:RATE]) < -60
    with pytest.raises(SeyirError, match=r"no channel 3\. It has channels 1 to 2"):
        AudioFile(path, channel=3)


def test_samples_that_are_not_numbers_become_silence(tmp_path):
    path = written(tmp_path / "a.wav", [0.5, np.nan, np.inf, -3e38, 0.25], subtype="FLOAT")
    with pytest.warns(InputWarning, match="not numbers"):
        assert read_all(path)[0].tolist() == [0.5, 0, 0, 0, 0.25]


@pytest.mark.parametrize("name", [name for name in NAMES if not name.endswith((".m4a", ".mov"))])
def test_a_truncated_file_gives_what_it_has(media, name, tmp_path, capfd):
    data = (media / name).read_bytes()
    (tmp_path / name).write_bytes(data[: len(data) * 3 // 4 + 1])
    with pytest.warns(InputWarning, match="cut short") as said:
        samples, _ = read_all(tmp_path / name)
    assert len(said) == 1
    assert 2 < len(samples) / RATE < 4.2
    assert error_db(samples[:RATE], read_all(media / name)[0][:RATE]) < -80
    assert capfd.readouterr().err == ""


def test_an_mp3_that_declares_no_length_is_known_to_be_cut(tmp_path):
    path = encode(tmp_path / "a.mp3", SOUND[:RATE], RATE, "libmp3lame", options={"write_xing": "0"})
    assert len(read_all(path)[0]) >= RATE
    path.write_bytes(path.read_bytes()[:-50])
    with pytest.warns(InputWarning, match="cut short"):
        read_all(path)


@pytest.mark.parametrize("name", ["a.mp3", "a.aac", "a.flac", "a.m4a"])
def test_even_a_tiny_file_is_known_by_its_content(tmp_path, name):
    path = encode(tmp_path / name, SOUND[:900], RATE, CODECS[name])
    for suffix in (".jpg", ".raw", ".mp3", ".aac", ""):
        path = path.rename(path.with_suffix(suffix))
        assert len(read_all(path)[0]) >= 900


def test_time_stays_right_across_damage(media, tmp_path):
    data = bytearray((media / "a.flac").read_bytes())
    data[len(data) // 2 : len(data) // 2 + 3000] = bytes(3000)
    (tmp_path / "a.flac").write_bytes(data)
    with pytest.warns(InputWarning, match="damaged"):
        samples, _ = read_all(tmp_path / "a.flac")
    assert error_db(samples[4 * RATE :], SOUND[4 * RATE :]) < -60


def test_recordings_joined_at_different_rates_keep_their_pitch(tmp_path):
    bare = {"write_xing": "0", "id3v2_version": "0"}
    parts = [
        encode(
            tmp_path / f"{rate}.mp3",
            np.sin(np.arange(rate) * 2000 / rate, dtype="f4") / 2,
            rate,
            "libmp3lame",
            options=bare,
        )
        for rate in (44100, 32000)
    ]
    (tmp_path / "both.mp3").write_bytes(b"".join(part.read_bytes() for part in parts))
    samples, rate = read_all(tmp_path / "both.mp3")
    ending = samples[-rate * 3 // 4 :][: rate // 2]
    assert 2 * np.abs(np.fft.rfft(ending)).argmax() == pytest.approx(2000 / (2 * np.pi), abs=2)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"Dear teacher,\n" * 50, "is not audio"),
        (np.random.default_rng(2).bytes(50_000), "is not audio"),
        (b"RIFF\x24\x10\0\0WAVEfm", "cut short or damaged"),
        (wav_bytes(bytes(50), bits=36), "unusual size"),
    ],
    ids=["empty", "text", "random", "header", "36-bit"],
)
@pytest.mark.parametrize("name", ["a.wav", "a.mp3", "a.flac", "a.aac"])
def test_a_refusal_is_one_line_that_names_the_cause(tmp_path, name, content, cause, capfd):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(SeyirError, match=rf"^.*{name}: .*{cause}.*\.\Z"):
        AudioFile(tmp_path / name)
    assert capfd.readouterr().err == ""


def test_other_refusals(media, tmp_path):
    (tmp_path / "cut.m4a").write_bytes((media / "a.m4a").read_bytes()[:9000])
    causes = {
        tmp_path / "absent.wav": "no such file",
        tmp_path: "is a folder",
        tmp_path / "cut.m4a": "index is lost",
        written(tmp_path / "slow.wav", np.zeros(10), 1234): "1,234 Hz",
        encode(tmp_path / "mute.mp4", SOUND, RATE, None, video=True): "no sound track",
    }
    for path, cause in causes.items():
        with pytest.raises(SeyirError, match=cause):
            AudioFile(path)


def test_a_playlist_is_not_followed(media, tmp_path):
    (tmp_path / "a.mp3").write_bytes((media / "a.mp3").read_bytes())
    with socket.create_server(("127.0.0.1", 0)) as server:
        stream = "#EXTM3U\n#EXT-X-TARGETDURATION:5\n#EXTINF:5,\n{}\n#EXT-X-ENDLIST\n"
        lists = {
            "near.m3u8": stream.format("a.mp3"),
            "far.m3u8": stream.format(f"http://127.0.0.1:{server.getsockname()[1]}/a.mp3"),
            "joined.wav": "ffconcat version 1.0\nfile a.mp3\n",
        }
        for name, text in lists.items():
            (tmp_path / name).write_text(text)
            with pytest.raises(SeyirError, match="is not audio"):
                AudioFile(tmp_path / name)
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


def test_tags_in_a_legacy_code_page_do_not_matter(tmp_path):
    path = tmp_path / "tagged.flac"
    with soundfile.SoundFile(path, "w", RATE, 1) as file:
        file.title = "Ussak"
        file.write(SOUND)
    path.write_bytes(path.read_bytes().replace(b"Ussak", "Uşşak".encode("cp1254")))
    assert error_db(read_all(path)[0], SOUND) < -60
