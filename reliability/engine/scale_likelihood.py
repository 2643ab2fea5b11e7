"""The likelihood of spells under every tabulated law at every scale, and draws from the posterior that it gives."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from .checks import FloatArray, Grid, IntArray
from .law_forms import GREAT_HAZARD, LOG_AGES, ORIGIN, STEP, TINY, Forms
from .spells import Spells

MOST_SCALES = 150
# Between these shapes lies the best scale of nearly any law.
BRACKET_SHAPES = np.array([0.8, 1.5, 4.0])
# ln of a share of the greatest weight that counts for nothing. The product of two such still fits single precision.
NEGLIGIBLE = -40
LIGHTEST_DRAWN = 1e-8


def scale_steps(spells: Spells, margin: float = 0.0) -> IntArray:
    """The scales worth trying, as multiples of STEP in ln scale."""
    failures, longest = max(spells.failures, 1.0), float(spells.end.max())
    ends, entries = (ages ** BRACKET_SHAPES[:, None] for ages in (spells.end / longest, spells.entry / longest))
    pairs = zip(((ends - entries) @ spells.count).tolist(), BRACKET_SHAPES.tolist(), strict=True)
    best = [math.log(longest) + math.log(max(worn, TINY) / failures) / shape for worn, shape in pairs]
    margin += 0.5 + 2 / math.sqrt(failures)
    low = int((min(best) - margin) / STEP)
    return np.arange(low, min(int((max(best) + margin + 0.3) / STEP), low + MOST_SCALES))


def log_likelihood(spells: Spells, forms: Forms, steps: IntArray, rows: IntArray | None = None) -> Grid:
    """By form and scale. `rows` picks some of the forms."""
    failures, end = spells.count * spells.failed, spells.end
    known, residual = spells.count * ~spells.is_residual, spells.count * spells.is_residual
    terms = [
        (forms.log_hazard, end, known * spells.failed),
        (forms.cumulative_hazard, np.concatenate([end, spells.entry]), np.concatenate([-known, known])),
    ]
    if residual.any():
        density, survival = forms.residual_tables
        terms += [(density, end, residual * spells.failed), (survival, end, residual * ~spells.failed)]
    total = np.full((len(forms if rows is None else rows), len(steps)), -failures @ np.log(end), np.float32)
    for table, ages, weights in terms:
        if len(counted := (weights * ages).nonzero()[0]):
            columns, shifted = _shifted(ages[counted], weights[counted], steps)
            total += table[slice(None) if rows is None else rows, columns] @ shifted
    return total


def _shifted(ages: FloatArray, weights: FloatArray, steps: IntArray) -> tuple[slice, Grid]:
    """Some columns of a table, and the weight on each at each scale. An age is shared between its nearest two."""
    least, most = int(steps[0]), int(steps[-1])
    place = (np.log(ages) / STEP).clip(most - ORIGIN, least + len(LOG_AGES) - ORIGIN - 2)
    below = np.floor(place)
    lowest, upper, padding = int(below.min()), weights * (place - below), most - least
    bins, width = below.astype(np.int64) + (padding - lowest), int(below.max()) - lowest + 2 + padding
    histogram = np.bincount(bins, weights - upper, width + padding) + np.bincount(bins + 1, upper, width + padding)
    # A sliding window, without the checks that make numpy's take as long as the product.
    shifted: Grid = np.ndarray((width, len(steps)), np.float32, histogram.astype(np.float32), strides=(4, 4))
    first = lowest - most + ORIGIN
    return slice(first, first + width), shifted.copy()


def weibull_sums(spells: Spells, shapes: FloatArray, unit: float) -> tuple[FloatArray, FloatArray]:
    """By shape and spell, at the scale `unit`: ln hazard at its failure, and the hazard that it bore."""
    log_end, failures, entered = np.log(spells.end / unit), spells.count * spells.failed, np.flatnonzero(spells.entry)
    log_worn = shapes[:, None] * log_end
    borne = np.exp(log_worn)
    borne[:, entered] -= np.exp(shapes[:, None] * np.log(spells.entry[entered] / unit))
    return (log_worn + np.log(shapes / unit)[:, None] - log_end) * failures, borne * spells.count


def weibull_log_likelihood(spells: Spells, group: IntArray, shapes: FloatArray, steps: IntArray) -> FloatArray:
    """By group, shape and scale, in closed form: cheap for many groups. The spells' ages are known."""
    middle, members = int(steps[len(steps) // 2]), np.eye(group.max() + 1)[group]
    log_hazard, borne = (sums @ members for sums in weibull_sums(spells, shapes, math.exp(middle * STEP)))
    log_rate = shapes[:, None] * ((middle - steps) * STEP)
    total = ((spells.count * spells.failed) @ members)[:, None, None] * log_rate
    total += log_hazard.T[..., None]
    total -= borne.T[..., None] * np.exp(log_rate)
    return total


def log_sum(values: FloatArray) -> float:
    top = values.max()
    return float(top + np.log(np.exp(np.maximum(values - top, -700)).sum()))


def relative(log_weights: Grid, top: Grid | float) -> Grid:
    """Weights as shares of the greatest, in single precision."""
    return np.exp((log_weights - top).clip(NEGLIGIBLE, 0), dtype=np.float32)


def stratified(weights: Grid, count: int, random: np.random.Generator) -> IntArray:
    """Indices drawn by weight, evenly, in a random order."""
    total = weights.cumsum(dtype=np.float64)
    return random.permutation(np.searchsorted(total, (np.arange(count) + 0.5) / count * total[-1]))


@dataclass(frozen=True, eq=False)
class ScaleFit:
    """One law for all groups. Their scales are equal, or spread normally in ln scale about a common one."""

    forms: Forms
    steps: IntArray
    # By group, form and scale.
    log_likelihoods: Grid
    # The deviations that the spread may have, each as likely. None for a single group.
    spreads: Sequence[float] = ()
    # The forms that were fitted, where not all were.
    rows: IntArray | None = None

    @cached_property
    def _width(self) -> float:
        return float(self.steps[1] - self.steps[0]) * STEP

    @cached_property
    def _likelihoods(self) -> tuple[Grid, Grid]:
        top = self.log_likelihoods.max(axis=2, keepdims=True)
        return relative(self.log_likelihoods, top), top

    @cached_property
    def _kernel(self) -> Grid:
        return _kernel(len(self.steps), self._width, tuple(self.spreads))

    @cached_property
    def _posterior(self) -> tuple[Grid, float]:
        """Relative weights by form and common scale, and ln of the greatest. The prior is flat in ln scale."""
        log_prior = self.forms.log_prior if self.rows is None else self.forms.log_prior[self.rows]
        total, by_form = self.log_likelihoods[0], log_prior[:, None] + math.log(self._width)
        if self.spreads:
            likelihoods, top = self._likelihoods
            total = sum(np.log(group @ self._kernel) for group in likelihoods)
            by_form = by_form + top.sum(axis=0) - math.log(len(self.spreads))
        level = float(by_form.max())
        total = total + np.maximum(by_form - level, -GREAT_HAZARD).astype(total.dtype)
        return relative(total, greatest := float(total.max())), level + greatest

    @cached_property
    def log_evidence(self) -> float:
        weights, log_unit = self._posterior
        return log_unit + math.log(weights.sum())

    def forms_with(self, least_share: float) -> IntArray:
        """The rows of the forms that have at least this share of the likeliest one's weight."""
        weights = self._posterior[0].sum(axis=1)
        return np.flatnonzero(weights >= least_share * weights.max())

    def draw(self, count: int, random: np.random.Generator) -> tuple[IntArray, FloatArray]:
        """The form of each draw, and its ln scale for each group."""
        weights = self._posterior[0]
        # Most cells are too light for any draw, and summing them in turn is slow.
        cells = np.flatnonzero(weights > LIGHTEST_DRAWN)
        form, column = np.divmod(cells[stratified(weights.take(cells), count, random)], weights.shape[1])
        chosen = column[None]
        if self.spreads:
            # A product with a triangle of ones is a running total, and several times faster than numpy's.
            triangle = np.tri(len(self.steps), dtype=np.float32).T
            totals = (self._likelihoods[0][:, form] * self._kernel.T[column]) @ triangle
            wanted = random.random((len(totals), count, 1)).astype(np.float32) * totals[..., -1:]
            chosen = (totals >= wanted).argmax(axis=2)
        log_scales = self.steps[chosen] * STEP + self._width * random.uniform(-0.5, 0.5, chosen.shape)
        return form if self.rows is None else self.rows[form], log_scales.T


@lru_cache(maxsize=128)
def _kernel(scales: int, width: float, spreads: tuple[float, ...]) -> Grid:
    """The chance of a group's scale, for each spread and common scale."""
    gaps = (np.arange(scales)[:, None] - np.arange(scales)) * width
    normal = [np.exp(-0.5 * (gaps / spread) ** 2) / (spread * np.sqrt(2 * np.pi)) for spread in spreads]
    return np.maximum(np.hstack(normal) * width, math.exp(NEGLIGIBLE)).astype(np.float32)


def fit_scales(
    groups: Sequence[Spells], whole: Spells, forms: Forms, spreads: Sequence[float] = (), rows: IntArray | None = None
) -> ScaleFit:
    steps = scale_steps(whole, 0.8 if spreads else 0)
    return ScaleFit(
        forms, steps, np.array([log_likelihood(group, forms, steps, rows) for group in groups]), spreads, rows
    )
