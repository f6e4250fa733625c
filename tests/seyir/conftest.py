"""What the tests of the commands share."""

import sys

import pytest

from seyir.cli import main


@pytest.fixture
def seyir(tmp_path, monkeypatch, capsys):
    """Runs the command line in this process, in an empty folder. Gives status, output, errors."""
    monkeypatch.chdir(tmp_path)

    def seyir(*words):
        monkeypatch.setattr(sys, "argv", ["seyir", *map(str, words)])
        with pytest.raises(SystemExit) as ended:
            main()
        return ended.value.code, *capsys.readouterr()

    return seyir
