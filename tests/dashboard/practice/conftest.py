import pytest
import soundfile

from seyir.streamer.takes import TakeStore
from tests.support.lessons import RATE, sing
from tests.support.server import Server


@pytest.fixture(scope="module")
def studio(tmp_path_factory):
    """One server for a module, since its analyst takes seconds to start."""
    folder = tmp_path_factory.mktemp("studio")
    soundfile.write(folder / "karar.wav", sing([0], note_s=1)[0], RATE)
    server = Server("live", "--file", folder / "karar.wav", "--mute", takes=folder / "takes")
    try:
        yield server.wait()
    finally:
        server.stop()


@pytest.fixture
def store(studio):
    store = TakeStore(studio.takes)
    for take in store.list():
        store.delete(take.id)
    return store
