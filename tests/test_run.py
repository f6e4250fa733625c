"""What `run.py` says when pip fails."""

import runpy
from pathlib import Path

import pytest

cause = runpy.run_path(str(Path(__file__).parents[1] / "run.py"))["cause"]

NO_WHEEL = "ERROR: No matching distribution found for numba<0.63,>=0.61\n"
OFFLINE = "WARNING: Retrying after connection broken by 'NewConnectionError(...)'\n" + NO_WHEEL
INTEL_MAC = ("macosx-10.15-universal2", "x86_64")


@pytest.mark.parametrize(
    ("said", "system", "words"),
    [
        (
            NO_WHEEL,
            INTEL_MAC,
            "numba has no build for Python 3.14 on an Intel Mac. Install Python 3.13",
        ),
        (NO_WHEEL, ("win-arm64", "ARM64"), "x64 build of Python"),
        (NO_WHEEL, ("linux-armv7l", "armv7l"), "no build for Python 3.14 on linux-armv7l"),
        (OFFLINE, INTEL_MAC, "Check the network"),
        ("OSError: [Errno 28] No space left on device", INTEL_MAC, "disk is full"),
        ("error: something new", INTEL_MAC, "pip's message"),
    ],
)
def test_a_failed_installation_names_its_real_cause(said, system, words):
    assert words in cause(said, system, (3, 14))
