"""A vibration signal as spectra. Amplitudes are RMS."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .checks import FloatArray
from .errors import BadData

# A Hann window spreads a tone's power over this many lines.
HANN_WIDTH = 1.5
# A line this many times the median around it is noise once in tens of thousands.
STANDS_OUT = 4.0
LINES_AN_ORDER = 40
FEWEST_TURNS = 8
FEWEST_DENSE_LINES = 64


class Peak(NamedTuple):
    frequency: float
    amplitude: float
    stands_out: bool


@dataclass(frozen=True, eq=False)
class Spectrum:
    frequency: FloatArray
    amplitude: FloatArray

    @property
    def step(self) -> float:
        """The distance between its lines, or 0 if it is only a list of peaks."""
        gaps = np.diff(self.frequency)
        return float(gaps.mean()) if len(gaps) >= FEWEST_DENSE_LINES and np.ptp(gaps) < 0.2 * gaps.mean() else 0.0

    def rms(self, low: float, high: float) -> float:
        inside = (self.frequency >= low) & (self.frequency <= high)
        return math.sqrt(np.sum(self.amplitude[inside] ** 2) / (HANN_WIDTH if self.step else 1))

    def peak_near(self, frequency: float, tolerance: float) -> Peak:
        step, distance = self.step, np.abs(self.frequency - frequency)
        near = np.flatnonzero(distance <= max(tolerance, step))
        if not len(near):
            return Peak(frequency, 0.0, False)
        top = int(near[self.amplitude[near].argmax()])
        if not step:
            return Peak(float(self.frequency[top]), float(self.amplitude[top]), bool(self.amplitude[top] > 0))
        lobe = slice(max(top - 2, 0), top + 3)
        power, floor = self.amplitude[lobe] ** 2, np.median(self.amplitude[max(top - 40, 0) : top + 41])
        stands_out = self.amplitude[top] > max(STANDS_OUT * floor, 1e-4 * self.amplitude.max())
        centre = float(power @ self.frequency[lobe] / power.sum()) if power.sum() else frequency
        return Peak(
            centre,
            math.sqrt(power.sum() / HANN_WIDTH),
            bool(stands_out and self.amplitude[top] >= self.amplitude[lobe].max()),
        )

    @np.errstate(all="ignore")
    def integrated(self) -> "Spectrum":
        """Integrate acceleration in m/s² to velocity in mm/s. Below 1 Hz that only magnifies drift."""
        return Spectrum(
            self.frequency, np.where(self.frequency >= 1, 1000 * self.amplitude / (2 * np.pi * self.frequency), 0)
        )

    def coarse(self, highest: float, lines: int) -> "Spectrum":
        """A coarser spectrum up to `highest`, which keeps the tallest line in each of `lines` bands."""
        kept = np.flatnonzero(self.frequency <= highest)
        bands = np.array_split(kept, min(lines, len(kept))) if len(kept) else []
        tallest = np.array([band[self.amplitude[band].argmax()] for band in bands], dtype=int)
        return Spectrum(self.frequency[tallest], self.amplitude[tallest])


def spectrum_of(samples: FloatArray, sample_rate: float, shaft_hz: float) -> Spectrum:
    from scipy import signal

    if len(samples) < max(FEWEST_TURNS * sample_rate / shaft_hz, 4 * FEWEST_DENSE_LINES):
        raise BadData("The waveform must cover eight turns of the shaft, in 256 samples or more.", "too-few")
    if sample_rate < 5 * shaft_hz:
        raise BadData("The sample rate must be at least five times the shaft speed.", "too-few")
    length = min(len(samples), max(round(LINES_AN_ORDER * sample_rate / shaft_hz), 1024))
    frequency, power = signal.welch(samples, sample_rate, nperseg=length, scaling="spectrum")
    return Spectrum(frequency, np.sqrt(power))


@np.errstate(all="ignore")
def envelope_spectrum(samples: FloatArray, sample_rate: float, shaft_hz: float) -> Spectrum | None:
    """The envelope spectrum of the most impulsive high band. None if the sample rate leaves no such band."""
    from scipy import signal, stats

    top = 0.48 * sample_rate
    edges = [(top / 2**low, top / 2**high) for low, high in ((1, 0), (1.5, 0.5), (2, 1), (2.5, 1.5), (3, 2), (4, 3))]
    filters = (
        signal.butter(4, band, "bandpass", fs=sample_rate, output="sos") for band in edges if band[0] > 15 * shaft_hz
    )
    bands = [signal.sosfiltfilt(sections, samples) for sections in filters] if np.ptp(samples) else []
    if not bands:
        return None
    margin = len(samples) // 50  # The filter rings at both ends.
    impulsive = max((band[margin:-margin] for band in bands), key=lambda band: stats.kurtosis(band))
    envelope = np.abs(signal.hilbert(impulsive))
    length = min(len(envelope), max(round(LINES_AN_ORDER * sample_rate / shaft_hz), 1024))
    frequency, power = signal.welch(envelope, sample_rate, nperseg=length, scaling="spectrum")
    return Spectrum(frequency, np.sqrt(power))
