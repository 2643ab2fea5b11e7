"""Probability mass functions of whole numbers, and their independent sums by convolution."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from .checks import FloatArray

# Just above the rounding noise of a Fourier transform.
NEGLIGIBLE = 1e-15
# The number of products up to which a direct convolution beats the transform.
DIRECT_LIMIT = 150_000


@dataclass(frozen=True, eq=False)
class Mass:
    """The probabilities of `start`, `start` + 1 and so on. Leaving out the empty tails keeps long sums cheap."""

    start: int
    values: FloatArray
    # By size, the transforms made so far: one mass may be added again and again.
    _spectra: dict[int, NDArray[np.complex128]] = field(default_factory=dict, init=False, repr=False)

    @classmethod
    def trimmed(cls, values: FloatArray, start: int = 0) -> "Mass":
        [kept] = (values > NEGLIGIBLE).nonzero()
        if not len(kept):
            return cls(start, np.zeros(1))
        return cls(start + int(kept[0]), np.maximum(values[kept[0] : kept[-1] + 1], 0))

    def plus(self, other: "Mass") -> "Mass":
        if len(self.values) * len(other.values) <= DIRECT_LIMIT:
            values = np.convolve(self.values, other.values)
        else:
            length = len(self.values) + len(other.values) - 1
            size = _transform_size(length)
            values = np.fft.irfft(self._spectrum(size) * other._spectrum(size), size)[:length]
        return Mass.trimmed(values, self.start + other.start)

    def _spectrum(self, size: int) -> NDArray[np.complex128]:
        if size not in self._spectra:
            self._spectra[size] = np.fft.rfft(self.values, size)
        return self._spectra[size]

    def below(self, limit: int) -> "Mass":
        return Mass(self.start, self.values[: limit - self.start] if limit > self.start else np.zeros(1))

    def dense(self) -> FloatArray:
        """The probabilities of 0, 1, 2 and so on."""
        return np.concatenate([np.zeros(self.start), self.values / self.values.sum()])


def sum_of(terms: list[tuple[Mass, int]]) -> Mass:
    """The total of so many independent copies of each mass.

    The total doubles once for each binary digit of the numbers of copies, so all the terms share those long steps.
    """
    doubled: list[Mass] = []
    for digit in reversed(range(max((copies.bit_length() for _, copies in terms), default=0))):
        added = [mass for mass, copies in terms if copies >> digit & 1]
        total = _pairwise_sum([*doubled, _pairwise_sum(added)] if added else doubled)
        if not digit:
            return total
        doubled = [total.plus(total)]
    return Mass(0, np.ones(1))


def _pairwise_sum(masses: list[Mass]) -> Mass:
    half = len(masses) // 2
    return _pairwise_sum(masses[:half]).plus(_pairwise_sum(masses[half:])) if half else masses[0]


def _transform_size(length: int) -> int:
    """The least size, not below `length`, that is 4, 5, 6 or 8 times a power of two."""
    unit = 1 << max(length.bit_length() - 3, 0)
    return next(unit * factor for factor in (4, 5, 6, 8) if unit * factor >= length)
