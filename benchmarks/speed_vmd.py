"""VMD against vmdpy on the same frames, and the sweeps that the warm start saves."""

import time

import numpy as np
from vmdpy import VMD

from benchmarks.speed_timing import RATE, cpu_seconds, load_singing, parser, whole_file
from seyir.dsp.frames import Samples
from seyir.dsp.pitch.methods import create
from seyir.dsp.pitch.modes import IDLE, decompose, reseed
from seyir.dsp.pitch.partials import PEAK_FLOOR
from seyir.dsp.pitch.vmd import MODE_COUNT, MOST_SWEEPS, TOLERANCE_BINS, Vmd

# The Turkish paper's settings: alpha, tau, modes, no DC mode, centres from zero, tolerance.
PAPER = 1e5, 0.0, MODE_COUNT, False, 0, 1e-7
# vmdpy is too slow to run on every frame, so it gets an even sample of them.
VMDPY_FRAMES = 20


def record_spectra(vmd: Vmd, samples: Samples) -> list[Samples]:
    """Every frame's spectrum, as the solver saw it. The blocks are shorter than a hop."""
    spectra = []
    for start in range(0, len(samples), 128):
        before = vmd.sweeps
        vmd.push(samples[start : start + 128])
        if vmd.sweeps > before:
            spectra.append(vmd.spectrum.copy())
    return spectra


def cold_sweeps(spectrum: Samples, *, from_peaks: bool) -> int:
    modes = np.zeros((MODE_COUNT, len(spectrum)), np.float32)
    centres = np.full(MODE_COUNT, IDLE if from_peaks else 0.0)
    if from_peaks:
        reseed(spectrum, modes, centres, PEAK_FLOOR**2, np.zeros((2, MODE_COUNT)))
    work = np.tile(spectrum, (2, 1))
    return decompose(spectrum, modes, centres, work, Vmd.PENALTY, TOLERANCE_BINS, MOST_SWEEPS)


def main() -> None:
    samples = load_singing(parser(__doc__).parse_args().data, 10)
    vmd = create("vmd", RATE)
    assert isinstance(vmd, Vmd)
    spectra = record_spectra(vmd, samples)
    print(f"Sweeps a frame, over {len(spectra)} frames (at most {MOST_SWEEPS} for a solve)")
    for name, from_peaks in (("centres at zero", False), ("centres on the peaks", True)):
        sweeps = np.mean([cold_sweeps(spectrum, from_peaks=from_peaks) for spectrum in spectra])
        print(f"  cold, {name:24}{sweeps:6.1f}")
    print(f"  {'warm, re-seeded':30}{vmd.sweeps / len(spectra):6.1f}")

    ours_s = cpu_seconds({"vmd": whole_file("vmd")}, samples, 3)["vmd"] / len(spectra)
    length = round(vmd.rate / vmd.bins_hz[1])
    chosen = spectra[:: len(spectra) // VMDPY_FRAMES]
    autocorrelations = np.fft.irfft(chosen, length)[:, : length // 2] * length
    start = time.process_time()
    for autocorrelation in autocorrelations:
        VMD(autocorrelation, *PAPER)
    theirs_s = (time.process_time() - start) / len(chosen)
    print(f"vmd, the whole method   {ours_s * 1e6:10.1f} µs a frame")
    print(f"vmdpy, the solver alone {theirs_s * 1e6:10.1f} µs a frame: {theirs_s / ours_s:.0f}x")


if __name__ == "__main__":
    main()
