import os
import shutil
import subprocess
import sys
from pathlib import Path

import seyir.dsp

SOURCES = {
    "constants.py": "DECAY = 0.86\n",
    "inner.py": "from seyir.dsp.constants import (\n    DECAY,\n)\n"
    "from seyir.dsp.jit import kernel\n@kernel\ndef decay(x): return DECAY * x\n",
    "outer.py": "from seyir.dsp import inner, jit\n"
    "@jit.kernel\ndef run(x): return inner.decay(x)\n",
}
SCRIPT = "from seyir.dsp.outer import run; print(run(1.0), len(run.stats.cache_hits))"


def test_a_kernel_is_loaded_until_anything_that_it_is_made_from_changes(tmp_path):
    dsp = tmp_path / "seyir" / "dsp"
    dsp.mkdir(parents=True)
    (dsp.parent / "__init__.py").touch()
    for name in ("jit.py", "kernel_cache.py"):
        shutil.copy(Path(seyir.dsp.__file__).with_name(name), dsp)
    for name, text in SOURCES.items():
        (dsp / name).write_text(text)

    def run():
        return subprocess.check_output([sys.executable, "-Bc", SCRIPT], cwd=tmp_path).split()

    assert [run(), run()] == [[b"0.86", b"0"], [b"0.86", b"1"]]
    before = (dsp / "constants.py").stat()
    (dsp / "constants.py").write_text("DECAY = 0.75\n")
    os.utime(dsp / "constants.py", ns=(before.st_atime_ns, before.st_mtime_ns))
    assert run() == [b"0.75", b"0"]
