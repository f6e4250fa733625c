"""A private sound server whose default input hears whatever is played into it."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from tests.support.waiting import wait_for


class Room:
    def __init__(self):
        self.folder = Path(tempfile.mkdtemp(prefix="room"))  # short: a socket's path is limited
        self.env = {"PULSE_SERVER": f"unix:{self.folder}/pa"}
        self.process = None
        self._players = []

    def start(self):
        (self.folder / "pa").unlink(missing_ok=True)
        self.process = subprocess.Popen(
            [
                *("pulseaudio", "-n", "--daemonize=no", "--exit-idle-time=-1", "--use-pid-file=no"),
                *("-L", "module-null-sink sink_name=room norewinds=1"),
                *("-L", f"module-native-protocol-unix auth-anonymous=1 socket={self.folder}/pa"),
            ],
            env=os.environ | {"HOME": str(self.folder), "XDG_RUNTIME_DIR": str(self.folder)},
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        wait_for(lambda: self.pactl("set-default-source", "room.monitor").returncode == 0)

    def pactl(self, *words):
        return subprocess.run(
            ["pactl", *words], env=os.environ | self.env, capture_output=True, text=True
        )

    def play(self, path, *, sink="room"):
        """Start playing a WAV or FLAC file, and return the player's process."""
        player = subprocess.Popen(
            ["paplay", "--device", sink, str(path)],
            env=os.environ | self.env,
            stderr=subprocess.DEVNULL,
        )
        self._players.append(player)
        return player

    def kill(self):
        for process in (*self._players, self.process):
            process.kill()
            process.wait()

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.kill()
        shutil.rmtree(self.folder, ignore_errors=True)
