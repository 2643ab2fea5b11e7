"""The likelihood of spells under every tabulated law at every scale, and draws from the posterior that it gives."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .checks import FloatArray, IntArray
from .law_forms import LOG_AGES, ORIGIN, STEP, TINY, Forms
from .spells import Spells

MOST_SCALES = 150
# Between these shapes lies the best scale of nearly any law.
BRACKET_SHAPES = np.array([0.8, 1.5, 4.0])


def scale_steps(spells: Spells, margin: float = 0.0) -> IntArray:
    """The scales worth trying, as multiples of STEP in ln scale."""
    failures, longest = max(spells.failures, 1.0), spells.end.max()
    worn = _powers(spells.end / longest, BRACKET_SHAPES) - _powers(spells.entry / longest, BRACKET_SHAPES)
    best = np.log(longest) + np.log(np.maximum(worn @ spells.count, TINY) / failures) / BRACKET_SHAPES
    margin += 0.5 + 2 / np.sqrt(failures)
    low = int((best.min() - margin) / STEP)
    return np.arange(low, min(int((best.max() + margin + 0.3) / STEP), low + MOST_SCALES))


def _powers(ages: FloatArray, shapes: FloatArray) -> FloatArray:
    return ages ** shapes[:, None]


def log_likelihood(spells: Spells, forms: Forms, steps: IntArray) -> FloatArray:
    """By form and scale."""
    failures, known, end = spells.count * spells.failed, ~spells.is_residual, spells.end
    ages, weights = np.concatenate([end, spells.entry]), np.concatenate([-spells.count * known, spells.count * known])
    total = _sum(forms.log_hazard, end, failures * known, steps) + _sum(forms.cumulative_hazard, ages, weights, steps)
    if not known.all():
        density, survival = forms.residual_tables
        total += _sum(density, end, failures * ~known, steps)
        total += _sum(survival, end, spells.count * ~spells.failed * ~known, steps)
    return total - failures @ np.log(end)


def _sum(table: FloatArray, ages: FloatArray, weights: FloatArray, steps: IntArray) -> FloatArray:
    """The weighted sum of a table's values at some ages. Each age is shared between its two nearest columns."""
    counts = (weights != 0) & (ages > 0)
    if not counts.any():
        return np.zeros((len(table), len(steps)))
    place = np.clip(np.log(ages[counts]) / STEP, steps[-1] - ORIGIN, steps[0] + len(LOG_AGES) - ORIGIN - 2)
    below = np.floor(place).astype(np.int64)
    lowest, weights, padding = below.min(), weights[counts], len(steps) - 1
    share, bins = place - below, below - lowest + padding
    size = bins.max() + 2 + padding
    histogram = np.bincount(bins, weights * (1 - share), size) + np.bincount(bins + 1, weights * share, size)
    # Row u of this holds, for each scale, the weight that falls on the table's column first + u.
    shifted, first = np.ascontiguousarray(sliding_window_view(histogram, len(steps))), lowest - steps[-1] + ORIGIN
    return table[:, first : first + len(shifted)] @ shifted


def weibull_sums(spells: Spells, shapes: FloatArray, unit: float) -> tuple[FloatArray, FloatArray]:
    """By shape and spell, at the scale `unit`: ln hazard at its failure, and the hazard that it bore."""
    end = spells.end
    log_hazard = np.log(shapes)[:, None] + shapes[:, None] * np.log(end / unit) - np.log(end)
    borne = _powers(end / unit, shapes) - _powers(spells.entry / unit, shapes)
    return log_hazard * (spells.count * spells.failed), borne * spells.count


def weibull_log_likelihood(spells: Spells, group: IntArray, shapes: FloatArray, steps: IntArray) -> FloatArray:
    """By group, shape and scale, in closed form: cheap for many groups. The spells' ages are known."""
    middle, members = steps[len(steps) // 2], group[:, None] == np.arange(group.max() + 1)
    log_hazard, borne = (sums @ members for sums in weibull_sums(spells, shapes, np.exp(middle * STEP)))
    log_rate = -shapes[:, None] * (steps - middle) * STEP
    failures = (spells.count * spells.failed) @ members
    return log_hazard.T[..., None] + failures[:, None, None] * log_rate - borne.T[..., None] * np.exp(log_rate)


def log_sum(values: FloatArray) -> float:
    top = values.max()
    return float(top + np.log(np.exp(np.maximum(values - top, -700)).sum()))


def stratified(weights: FloatArray, count: int, random: np.random.Generator) -> IntArray:
    """Indices drawn by weight, evenly, in a random order."""
    total = np.cumsum(weights)
    return random.permutation(np.searchsorted(total, (np.arange(count) + 0.5) / count * total[-1]))


@dataclass(frozen=True, eq=False)
class ScaleFit:
    """One law for all groups. Their scales are equal, or spread normally in ln scale about a common one."""

    forms: Forms
    steps: IntArray
    # By group, form and scale.
    log_likelihoods: FloatArray
    # The deviations that the spread may have, each as likely. None for a single group.
    spreads: Sequence[float] = ()

    @property
    def _width(self) -> float:
        return float(self.steps[1] - self.steps[0]) * STEP

    @cached_property
    def _kernel(self) -> FloatArray:
        """The chance of a group's scale, for each spread and common scale."""
        gaps = (self.steps[:, None] - self.steps) * STEP
        normal = [np.exp(-0.5 * (gaps / spread) ** 2) / (spread * np.sqrt(2 * np.pi)) for spread in self.spreads]
        return np.maximum(np.hstack(normal) * self._width, 1e-100)

    @cached_property
    def _likelihoods(self) -> tuple[FloatArray, FloatArray]:
        top = self.log_likelihoods.max(axis=2, keepdims=True)
        return np.exp(np.maximum(self.log_likelihoods - top, -200)), top

    @cached_property
    def _log_posterior(self) -> FloatArray:
        """By form and common scale. The prior is flat in ln scale."""
        total = self.log_likelihoods[0]
        if self.spreads:
            relative, top = self._likelihoods
            total = (np.log(relative @ self._kernel) + top).sum(axis=0) - np.log(len(self.spreads))
        return total + self.forms.log_prior[:, None] + np.log(self._width)

    @cached_property
    def _weights(self) -> FloatArray:
        return np.exp(np.maximum(self._log_posterior - self._log_posterior.max(), -200))

    @cached_property
    def log_evidence(self) -> float:
        return float(self._log_posterior.max() + np.log(self._weights.sum()))

    def draw(self, count: int, random: np.random.Generator) -> tuple[IntArray, FloatArray]:
        """The form of each draw, and its ln scale for each group."""
        form, column = np.divmod(stratified(self._weights.ravel(), count, random), self._weights.shape[1])
        chosen = column[None]
        if self.spreads:
            totals = np.cumsum(self._likelihoods[0][:, form] * self._kernel.T[column], axis=2)
            chosen = (totals < random.random((len(totals), count, 1)) * totals[..., -1:]).sum(axis=2)
        return form, (self.steps[chosen] * STEP + self._width * random.uniform(-0.5, 0.5, chosen.shape)).T


def fit_scales(groups: Sequence[Spells], whole: Spells, forms: Forms, spreads: Sequence[float] = ()) -> ScaleFit:
    steps = scale_steps(whole, 0.8 if spreads else 0)
    return ScaleFit(forms, steps, np.array([log_likelihood(group, forms, steps) for group in groups]), spreads)
