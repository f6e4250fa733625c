import subprocess
import sys

LEAN = """
import sys
import numpy as np
from seyir.dsp.jit import import_leanly
import_leanly()

import seyir
tone = np.sin(2 * np.pi * 220 * np.arange(8000) / 16000)
print(round(np.median(seyir.Tracker(16000).push(tone).f0_hz)))
print([name in sys.modules for name in ("scipy.fft", "scipy.linalg")])
import scipy.fft, scipy.linalg
print(scipy.fft.next_fast_len(1001), scipy.linalg.det(np.eye(2)))
"""


def test_a_lean_import_tracks_without_scipy_and_leaves_scipy_usable():
    run = subprocess.run([sys.executable, "-c", LEAN], capture_output=True, text=True, check=True)
    assert run.stdout.splitlines() == ["220", "[False, False]", "1008 1.0"]
