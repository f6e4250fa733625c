import pytest
from hypothesis import given
from hypothesis import strategies as st

from seyir.cli import COMMANDS, build
from seyir.dsp.errors import UsageError

GROUP = build()


@pytest.fixture
def parse(tmp_path):
    """The values that a command would be called with."""

    def parse(content, command="track", *words, before=False):
        path = tmp_path / "seyir.toml"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        config = ["--config", str(path)]
        root = GROUP.make_context("seyir", [*config * before, command])
        words = [*words, *["a.wav"] * (command == "track"), *config * (not before)]
        context = GROUP.commands[command].make_context(command, words, root)
        return {p.opts[0]: context.params.get(p.name) for p in context.command.params}

    return parse


@pytest.mark.parametrize("before", [False, True])
def test_a_flag_beats_a_table_and_a_table_the_top(parse, before):
    text = "fmin = 60\nfmax = 900\nport = 9000\nlive = true\n[track]\nfmin = 70\nmethod = 'hps'\n"
    values = parse(text, "track", "--method", "yin", before=before)
    assert [values[f"--{key}"] for key in ("fmin", "fmax", "method", "live")] == [
        70,
        900,
        "yin",
        True,
    ]
    assert parse(text, "demo", before=before)["--fmin"] == 60


def test_every_command_takes_the_file():
    assert list(GROUP.commands) == list(COMMANDS)
    for command in GROUP.commands.values():
        assert any(option.opts == ["--config"] for option in command.params)


def test_a_number_may_name_a_device_and_a_key_may_use_underscores(parse):
    values = parse("[live]\ndevice = 2\nreset_after = 30", "live")
    assert (values["--device"], values["--reset-after"]) == ("2", 30)


def test_paths_start_from_the_files_folder(parse, tmp_path):
    values = parse("out = 'results'\ntuning = 'own.scl'")
    assert (values["--out"], values["--tuning"]) == (
        tmp_path / "results",
        str(tmp_path / "own.scl"),
    )
    assert parse("tuning = 'swara'")["--tuning"] == "swara"


@pytest.mark.filterwarnings("ignore:.*sets nothing")
@given(
    title=st.sampled_from(["", "Sahne ayarları", "# Sahne ayarları"]),
    makam=st.sampled_from(["UŞŞAK", "Ussak", "uşşak"]),
    tonic=st.sampled_from(["220.5", "220,5", "'220,5'", '"220.5"', "220,5  # Hz", "220,5;"]),
    space=st.sampled_from(["", " ", "\t"]),
    newline=st.sampled_from(["\n", "\r\n", "\r\n\r\n"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1254"]),
)
def test_every_form_reads_as_the_clean_copy(parse, title, makam, tonic, space, newline, encoding):
    lines = [title, f'makam{space}={space}"{makam}"', f"{space}tonic{space}={space}{tonic}"]
    values = parse(newline.join(lines).encode(encoding))
    assert (values["--makam"], values["--tonic"]) == ("ussak", 220.5)


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("metod = 'yin'", "Did you mean method"),
        ("[trak]\nmethod = 'yin'", "Did you mean track"),
        ("[demo]\nprot = 1", "no option of demo. Did you mean port"),
        ("makam = 'hicas'", "Did you mean hicaz"),
        ("tonic = nan", "tonic: 'nan' is not a pitch"),
        ("jobs = 1.5", "jobs: .*integer"),
        ("live = 'yes'", "live takes true or false"),
        ("fmin = [1, 2]", "fmin takes one value"),
        ("[track.out]\nx = 1", "out takes one value"),
        ("makam = 'rast'\nout = \"C:\\Users\"", "line 2.*single quotes"),
    ],
)
def test_a_mistake_names_the_file_and_the_cure(parse, text, why):
    with pytest.raises(UsageError, match=f"seyir.toml: .*{why}"):
        parse(text)
