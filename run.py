#!/usr/bin/env python3
"""Set Seyir up in `.venv`, and run it. Needs nothing but Python 3.11 or later.

python3 run.py demo       any seyir command, with its options
python3 run.py test       all tests, or those that further pytest arguments choose
"""

import hashlib
import os
import shutil
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def digest(paths: "list[Path]") -> str:
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(paths))).hexdigest()


def is_current(name: str, value: str) -> bool:
    stamp = VENV / f"{name}.stamp"
    return stamp.exists() and stamp.read_text() == value


def install(*, with_tests: bool) -> None:
    """Install once, and again whenever the dependencies change or the folder moves."""
    wanted = digest([ROOT / "pyproject.toml"]) + hashlib.sha256(bytes(ROOT)).hexdigest()
    if is_current("test", wanted) or (not with_tests and is_current("run", wanted)):
        return
    print("Installing Seyir into .venv. This takes a minute or two.", file=sys.stderr)
    if not PYTHON.exists():
        try:
            venv.create(VENV, with_pip=True, symlinks=os.name != "nt")
        except (OSError, subprocess.CalledProcessError, SystemExit):
            shutil.rmtree(VENV, ignore_errors=True)
            sys.exit("Cannot create .venv. On Debian or Ubuntu: sudo apt install python3-venv")
    target = ".[test]" if with_tests else "."
    if subprocess.call([PYTHON, "-m", "pip", "install", "-q", "-e", target], cwd=ROOT, stdout=2):
        sys.exit("The installation failed. Check the network, and run this again.")
    (VENV / ("test.stamp" if with_tests else "run.stamp")).write_text(wanted)


def test(words: "list[str]") -> int:
    """Tests that run against the clock get the machine to themselves."""
    rounds = [words] if words else [["-m", "not realtime", "-n", "auto"], ["-m", "realtime"]]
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
