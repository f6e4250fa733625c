"""What the methods that start from a frame's partials share."""

from abc import abstractmethod

from seyir.dsp.frames import Floats, Samples
from seyir.dsp.pitch.framewise import Framewise
from seyir.dsp.pitch.harmonics import fit_harmonics
from seyir.dsp.pitch.voicing import measure_periodicity

# Of the greatest peak's amplitude: just over the Hann window's side lobes. The wavelet paper's
# quarter would lose a weak fundamental.
PEAK_FLOOR = 0.04
MOST_PEAKS = 16


class FromPartials(Framewise):
    """A subclass finds the partials, and the harmonic fit makes a pitch of them.

    The papers do not decide voicing. Here it rests on how periodic the frame is at that pitch.
    """

    @abstractmethod
    def _partials(self, samples: Samples, count: int) -> tuple[Floats, Floats]:
        """Frequencies in Hz and amplitudes, a row for each of `count` frames."""

    def _pitches(self, samples: Samples, count: int) -> Floats:
        return fit_harmonics(*self._partials(samples, count), self.fmin_hz)

    def _measure(self, samples: Samples, count: int) -> Floats:
        f0_hz = self._pitches(samples, count)
        # Candidates above the range compete, lest a tone that is too high pass for a subharmonic.
        f0_hz[(f0_hz < self.fmin_hz) | (f0_hz > self.fmax_hz)] = 0
        return measure_periodicity(samples, f0_hz, self.hop, self.size, self.rate)
