import ctypes.util
import os

import pytest
from hypothesis import HealthCheck, settings

from tests.support import hour as hours
from tests.support import needs
from tests.support.chromium import NAMES, chromium
from tests.support.pulse import Room
from tests.support.server import Server

settings.register_profile(
    "seyir",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seyir")


def pytest_addoption(parser):
    parser.addoption("--real-hours", action="store_true", help="Wait each hour out in full.")


def pytest_collection_modifyitems(config, items):
    for item in items:
        if config.option.real_hours and "hour" in item.fixturenames:
            item.add_marker(pytest.mark.timeout(hours.TIMEOUT_S))


@pytest.fixture(scope="session", autouse=True)
def _own_library(tmp_path_factory):
    """No test sees the scores of whoever runs it, or reaches the real SymbTr."""
    os.environ["SEYIR_SCORES_HOME"] = str(tmp_path_factory.mktemp("scores"))
    os.environ["SEYIR_SYMBTR_URL"] = "untested:"


@pytest.fixture(scope="module")
def browser():
    with chromium(needs.program(*NAMES, package="chromium")) as launched:
        yield launched


@pytest.fixture
def page(browser):
    context = browser.new_context(viewport={"width": 1280, "height": 800}, locale="en-GB")
    context.set_default_timeout(30_000)
    yield context.new_page()
    context.close()


@pytest.fixture
def hour(page, pytestconfig):
    return hours.Hour(page, real=pytestconfig.option.real_hours)


@pytest.fixture
def serve(tmp_path):
    """`serve("demo")` or `serve("live", ...)` returns a server that is listening."""
    servers = []

    def start(*args, **options):
        servers.append(Server(*args, takes=tmp_path / "takes", **options))
        return servers[-1].wait()

    yield start
    for server in servers:
        server.stop()


@pytest.fixture
def room():
    needs.program("pulseaudio", package="pulseaudio and libasound2-plugins")
    needs.program("paplay", package="pulseaudio-utils")
    if not ctypes.util.find_library("portaudio"):
        needs.lacking("PortAudio is missing; install libportaudio2")
    with Room() as started:
        yield started
