import socket

import pytest

from seyir.dashboard.ports import HTTP_PORTS, listen
from seyir.dsp.errors import SeyirError


@pytest.fixture
def reserved(monkeypatch):
    """The ports that Windows keeps for itself. Any other stands for a free one."""
    ports, create = set(), socket.create_server

    def create_server(address, **options):
        if address[1] in ports:
            raise OSError(10013, "An attempt was made to access a socket in a way forbidden")
        ports.add(("opened", address[1]))
        return create((address[0], 0), **options)

    monkeypatch.setattr(socket, "create_server", create_server)
    return ports


@pytest.mark.parametrize(("kept", "port"), [(range(7981, 8081), 8081), (range(8001, 8101), 0)])
def test_the_search_goes_on_past_reserved_ports(reserved, kept, port):
    reserved.update(kept)
    listen("127.0.0.1", None, HTTP_PORTS).close()
    assert ("opened", port) in reserved


def test_a_chosen_port_that_is_reserved_is_called_so(reserved):
    reserved.add(8050)
    with pytest.raises(SeyirError, match="Port 8050 is reserved"):
        listen("127.0.0.1", 8050, HTTP_PORTS)
