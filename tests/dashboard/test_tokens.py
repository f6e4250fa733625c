import os

import platformdirs
import pytest

from seyir.dashboard.tokens import checked_token, kept_token
from seyir.dsp.errors import InputWarning, UsageError


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(platformdirs, "user_state_path", lambda *_, **__: tmp_path / "state")
    return tmp_path / "state"


def test_the_token_is_private_and_lasts_until_its_file_is_deleted(folder):
    token = kept_token()
    assert kept_token() == token
    assert os.name == "nt" or (folder / "token").stat().st_mode & 0o077 == 0
    (folder / "token").unlink()
    assert kept_token() != token


def test_an_emptied_file_does_not_become_an_empty_token(folder):
    folder.mkdir()
    (folder / "token").write_text("\n")
    assert len(kept_token()) == 32


def test_a_token_that_cannot_be_kept_still_guards(folder):
    folder.write_text("a file is in the way")
    with pytest.warns(InputWarning, match="--token"):
        assert len(kept_token()) == 32


@pytest.mark.parametrize("token", ["short", "has a space in it", "semi;colon-and-more"])
def test_a_weak_or_unlinkable_token_is_refused(token):
    with pytest.raises(UsageError, match="12 to 200"):
        checked_token(token)
