#!/usr/bin/env python3
"""Set Seyir up in `.venv`, and run it. Needs nothing but Python 3.11 or later.

python3 run.py demo       any seyir command, with its options
python3 run.py test       all tests, or those that further pytest arguments choose
"""

import hashlib
import os
import platform
import re
import shutil
import signal
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
# Building these takes compilers and libraries that few have. An older release may have a wheel.
COMPILED = "av,cryptography,llvmlite,numba,numpy,scipy,verovio"


def is_current(name: str, value: str) -> bool:
    stamp = VENV / f"{name}.stamp"
    return stamp.exists() and stamp.read_text() == value


def cause(said: str, system: "tuple[str, str]", python: "tuple[int, ...]") -> str:
    """Why pip failed, from what it `said`, and the cure. `system` is a build and a processor."""
    if re.search(r"No space left|not enough space", said):
        return "The disk is full. Free 1 GB, and run this again."
    if re.search(r"Connection(Reset)?Error|ProxyError|SSLError|TimeoutError|name resolution", said):
        return "Check the network, and run this again."
    lacking = re.search(r"No matching distribution found for ([\w.-]+)", said)
    if not lacking:
        return "The cause is in pip's message above."
    build, processor = system
    if build.startswith("macosx") and processor == "x86_64" and python >= (3, 14):
        where, cure = "an Intel Mac", "Python 3.13, the last that Numba serves there"
    elif build == "win-arm64":
        where, cure = "Windows on Arm", "the x64 build of Python, which Windows runs too"
    elif build == "win32":
        where, cure = "32 bits", "the 64-bit build of Python"
    else:
        where, cure = build, "another Python from 3.11 on, or a newer system"
    return (
        f"{lacking[1]} has no build for Python {python[0]}.{python[1]} on {where}. "
        f"Install {cure}, and run this with it."
    )


def install(*, with_tests: bool) -> None:
    """Install once, and again whenever the dependencies change or the folder moves."""
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    if is_current("test", wanted) or (not with_tests and is_current("run", wanted)):
        return
    print("Installing Seyir into .venv. This takes a minute or two.", file=sys.stderr)
    fresh = not PYTHON.exists()
    if fresh:
        try:
            venv.create(VENV, with_pip=True, symlinks=os.name != "nt")
        except (OSError, subprocess.CalledProcessError, SystemExit):
            shutil.rmtree(VENV, ignore_errors=True)
            sys.exit("Cannot create .venv. On Debian or Ubuntu: sudo apt install python3-venv")
    target = ".[test]" if with_tests else "."
    wheels = ("--prefer-binary", "--only-binary", COMPILED)
    command = [PYTHON, "-m", "pip", "install", "-q", *wheels, "-e", target]
    done = subprocess.run(
        command, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, errors="replace"
    )
    print(done.stdout, end="", file=sys.stderr)
    if done.returncode:
        if fresh:  # or another Python would go on using this one
            shutil.rmtree(VENV, ignore_errors=True)
        system = (sysconfig.get_platform(), platform.machine())
        sys.exit(f"The installation failed. {cause(done.stdout, system, sys.version_info[:2])}")
    (VENV / ("test.stamp" if with_tests else "run.stamp")).write_text(wanted)


def test(words: "list[str]") -> int:
    """Tests that run against the clock mostly wait, so they go last, two files at a time."""
    clocked = ["-m", "realtime", "-n", "2", "--dist", "loadfile"]
    rounds = [words] if words else [["-m", "not realtime", "-n", "auto"], clocked]
    codes = [subprocess.call([PYTHON, "-m", "pytest", *each], cwd=ROOT) for each in rounds]
    return next((code for code in codes if code), 0)


def main(words: "list[str]") -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Seyir needs Python 3.11 or later. Install it, and run this again.")
    testing = words[:1] == ["test"]
    install(with_tests=testing)
    if testing:
        return test(words[1:])
    command = [str(PYTHON), "-P", "-m", "seyir", *words]
    if os.name != "nt":
        os.execv(PYTHON, command)
    signal.signal(signal.SIGINT, lambda *_: None)  # the child has it too, and ends in order
    return subprocess.call(command)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
