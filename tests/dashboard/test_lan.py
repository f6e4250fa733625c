import os

import ifaddr
import platformdirs
import pytest

from seyir.dashboard.certificate import kept_certificate
from seyir.dashboard.lan import lan_addresses
from seyir.dsp.errors import InputWarning


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(platformdirs, "user_state_path", lambda *_, **__: tmp_path / "state")
    return tmp_path / "state"


def test_the_wifi_comes_before_virtual_networks(monkeypatch):
    adapters = {
        "lo": "127.0.0.1",
        "docker0": "172.17.0.1",
        "Hyper-V Virtual Ethernet Adapter": "172.28.0.1",
        "eth0": "169.254.3.4",
        "en1": ("fe80::1", 0, 0),
        "Intel(R) Wi-Fi 6": "192.168.1.23",
    }
    found = [ifaddr.Adapter(name, name, [ifaddr.IP(ip, 24, name)]) for name, ip in adapters.items()]
    monkeypatch.setattr(ifaddr, "get_adapters", lambda: found)
    assert lan_addresses() == ["192.168.1.23", "172.17.0.1", "172.28.0.1"]


def test_the_certificate_is_private_and_made_once_for_each_new_address(folder):
    home = kept_certificate(["192.168.1.23", "localhost"])
    assert kept_certificate(["192.168.1.23"]) == home
    assert os.name == "nt" or home.path.stat().st_mode & 0o077 == 0
    assert home.path.read_text().count("BEGIN PRIVATE KEY") == 1
    school = kept_certificate(["10.0.0.7"])
    assert school.fingerprint != home.fingerprint
    assert kept_certificate(["192.168.1.23"]) == school


@pytest.mark.parametrize("kept", [slice(0), slice(400), slice(100, None)])
def test_a_damaged_certificate_is_replaced(folder, kept):
    first = kept_certificate(["localhost"])
    first.path.write_bytes(first.path.read_bytes()[kept])
    assert kept_certificate(["localhost"]).fingerprint != first.fingerprint


def test_a_certificate_that_cannot_be_kept_still_serves(folder):
    folder.write_text("a file is in the way")
    with pytest.warns(InputWarning, match="will warn again"):
        assert kept_certificate(["localhost"]).path.exists()
