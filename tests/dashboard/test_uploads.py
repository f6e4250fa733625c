import os
import subprocess
import sys
from pathlib import Path

HOLD = """
from seyir.dashboard.uploads import upload_folder
(upload_folder() / "upload").touch()
print(upload_folder(), flush=True)
input()
"""


def test_the_next_start_removes_the_uploads_of_a_killed_process_and_no_others(tmp_path):
    def start():
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        env = os.environ | {"TMPDIR": str(tmp_path)}
        process = subprocess.Popen([sys.executable, "-c", HOLD], env=env, **pipes)
        return process, Path(process.stdout.readline().strip())

    (killed, left), (running, used) = start(), start()
    killed.kill()
    killed.communicate()
    assert (left / "upload").exists()
    start()[0].communicate("\n")
    assert (left.exists(), (used / "upload").exists()) == (False, True)
    running.communicate("\n")
    assert not list(tmp_path.iterdir())
