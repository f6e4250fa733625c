"""Install the wheel into a clean environment, and use it from another folder.

With `--git`, install from a git URL of this clone instead.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
import urllib.request
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def run(*words: object, cwd: Path) -> str:
    command = [str(word) for word in words]
    return subprocess.run(command, cwd=cwd, check=True, stdout=subprocess.PIPE, text=True).stdout


def install(folder: Path) -> Path:
    """Return the folder that holds the new environment's programs."""
    venv.create(folder / "venv", with_pip=True)
    programs = folder / "venv" / ("Scripts" if os.name == "nt" else "bin")
    pip = (programs / "python", "-m", "pip", "-q")
    if "--git" in sys.argv:
        source: object = f"git+{ROOT.as_uri()}"
    else:
        run(*pip, "wheel", "--no-deps", "-w", "wheels", ROOT, cwd=folder)
        source = next((folder / "wheels").glob("seyir-*.whl"))
    run(*pip, "install", "--no-compile", source, cwd=folder)
    return programs


def check_demo(seyir: Path, folder: Path) -> None:
    command = [str(seyir), "demo", "--no-browser", "--mute", "--port", "0"]
    fetch = urllib.request.build_opener(urllib.request.ProxyHandler({})).open
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            url = re.findall(r"(http://\S+)/", server.stdout.readline())[0]
            for asset in re.findall(r'(?:src|href)="(/[^"]+)"', fetch(url).read().decode()):
                assert fetch(url + asset).status == 200, asset
            deadline = time.monotonic() + 30
            while not json.load(fetch(f"{url}/api/now"))["perde"]:
                assert time.monotonic() < deadline, "the demo names no perde"
                time.sleep(0.1)
        finally:
            server.terminate()


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        programs = install(folder)
        tops = "import importlib.metadata as m; print(*{f.parts[0] for f in m.files('seyir')})"
        names = run(programs / "python", "-c", tops, cwd=folder).split()
        assert all(name == ".." or name.startswith("seyir") for name in names), names
        show = "from seyir.recordings import PIECES as p; print(p[0].makam, p[0].audio_path)"
        makam, audio = run(programs / "python", "-c", show, cwd=folder).strip().split(" ", 1)
        assert Path(audio).resolve().is_relative_to(folder.resolve()), audio
        piece = shutil.copy(audio, folder)
        rows = run(programs / "seyir", "track", piece, cwd=folder).splitlines()
        assert rows[0].startswith("time_s,f0_hz,confidence"), rows[0]
        assert sum(float(row.split(",")[1]) > 0 for row in rows[1:]) > len(rows) / 2
        answer = json.loads(run(programs / "seyir", "identify", piece, "--json", cwd=folder))
        assert makam in [candidate["makam"] for candidate in answer["candidates"][:3]], answer
        check_demo(programs / "seyir", folder)
    print("The installed package runs track, identify and the demo.")


if __name__ == "__main__":
    main()
