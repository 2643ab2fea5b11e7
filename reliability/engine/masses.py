"""Probability mass functions of whole numbers, and their independent sums by convolution."""

from dataclasses import dataclass

import numpy as np

from .checks import FloatArray

# Just above the rounding noise of a Fourier transform.
NEGLIGIBLE = 1e-15
# The number of products up to which a direct convolution beats the transform.
DIRECT_LIMIT = 300_000


@dataclass(frozen=True, eq=False)
class Mass:
    """The probabilities of `start`, `start` + 1 and so on. Leaving out the empty tails keeps long sums cheap."""

    start: int
    values: FloatArray

    @classmethod
    def trimmed(cls, values: FloatArray, start: int = 0) -> "Mass":
        kept = np.flatnonzero(values > NEGLIGIBLE)
        if not len(kept):
            return cls(start, np.zeros(1))
        return cls(start + int(kept[0]), np.maximum(values[kept[0] : kept[-1] + 1], 0))

    def plus(self, other: "Mass") -> "Mass":
        if len(self.values) * len(other.values) <= DIRECT_LIMIT:
            values = np.convolve(self.values, other.values)
        else:
            length = len(self.values) + len(other.values) - 1
            size = _transform_size(length)
            spectrum = np.fft.rfft(self.values, size)
            spectrum *= spectrum if other is self else np.fft.rfft(other.values, size)
            values = np.fft.irfft(spectrum, size)[:length]
        return Mass.trimmed(values, self.start + other.start)

    def below(self, limit: int) -> "Mass":
        return Mass(self.start, self.values[: limit - self.start] if limit > self.start else np.zeros(1))

    def dense(self) -> FloatArray:
        """The probabilities of 0, 1, 2 and so on."""
        return np.concatenate([np.zeros(self.start), self.values / self.values.sum()])


def sum_of(terms: list[tuple[Mass, int]]) -> Mass:
    """The total of so many independent copies of each mass.

    The total doubles once for each binary digit of the numbers of copies, so all the terms share those long steps.
    """
    total = Mass(0, np.ones(1))
    for digit in reversed(range(max((copies.bit_length() for _, copies in terms), default=0))):
        masses = [mass for mass, copies in terms if copies >> digit & 1]
        total = total.plus(total)
        if masses:
            total = total.plus(_pairwise_sum(masses))
    return total


def _pairwise_sum(masses: list[Mass]) -> Mass:
    half = len(masses) // 2
    return _pairwise_sum(masses[:half]).plus(_pairwise_sum(masses[half:])) if half else masses[0]


def _transform_size(length: int) -> int:
    """The least size, not below `length`, that is 4, 5, 6 or 8 times a power of two."""
    unit = 1 << max(length.bit_length() - 3, 0)
    return next(unit * factor for factor in (4, 5, 6, 8) if unit * factor >= length)
