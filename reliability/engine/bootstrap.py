"""Parametric bootstrap of a fit: its goodness of fit, and the bias of its shape."""

import zlib
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from .checks import BoolArray, FloatArray
from .empirical import survival
from .errors import NoFit
from .fitting import LifeFit, fit_life
from .hypotheses import Outcome
from .life import Life, Weibull
from .life_data import LifeData
from .weibull_groups import fit_weibull_groups

FEWEST_FAILURES = 3
MOST_LIVES = 5_000
# The plain Weibull is refitted in one batch, and the others one sample at a time.
SAMPLES, SLOW_SAMPLES = 399, 199


@dataclass(frozen=True)
class Goodness:
    verdict: Outcome
    kolmogorov_smirnov: Outcome
    anderson_darling: Outcome
    # Only for a two-parameter Weibull whose shape was fitted to exact times.
    corrected_shape: float | None


@np.errstate(all="ignore")
def goodness_of_fit(fit: LifeFit, seed: int = 0) -> Goodness | None:
    """A seeded parametric bootstrap. None with too few failures, too many lives, or three parameters."""
    data = fit.data
    if data.failures < FEWEST_FAILURES or data.count.sum() > MOST_LIVES or fit.family == "weibull-3":
        return None
    # The ranks alone set the seed, so the unit and the order of the rows change nothing.
    random = np.random.default_rng([seed, zlib.crc32(data.failed[np.lexsort((data.failed, data.time))].tobytes())])
    lives = _one_a_row(data, fit.life, random)
    try:
        life = fit_life(lives, fit.family, fit.given_shape).life
    except NoFit:
        return None
    is_plain = fit.family == "weibull" and fit.given_shape is None
    time, failed = _samples(lives, life, random, SAMPLES if is_plain else SLOW_SAMPLES)
    corrected = None
    if is_plain and isinstance(life, Weibull):
        shapes, residuals = _weibull_residuals(time, failed, lives.entry)
        if not data.is_interval.any() and np.isfinite(shapes).any():
            corrected = life.shape**2 / float(np.nanmean(shapes[failed.sum(axis=1) >= FEWEST_FAILURES]))
    else:
        residuals = np.array(
            [_refitted(fit, LifeData(t, f, entry=lives.entry)) for t, f in zip(time, failed, strict=True)]
        )
    usable = np.isfinite(residuals).all(axis=1) & (failed.sum(axis=1) >= FEWEST_FAILURES)
    seen = _distances(_residuals(life, lives)[None], lives.failed[None])
    chances = (1 + (_distances(residuals[usable], failed[usable]) >= seen).sum(axis=1)) / (1 + usable.sum())
    verdict, largest_gap, area = map(Outcome, seen[:, 0].tolist(), chances.tolist())
    return Goodness(verdict, largest_gap, area, corrected)


def _one_a_row(data: LifeData, life: Life, random: np.random.Generator) -> LifeData:
    """Expand to one life a row. Interval failures get times drawn from the fitted law, so the tests are lenient."""
    order = np.lexsort((data.upper, data.entry, data.failed, data.time))
    row = np.repeat(order, data.count[order].astype(int))
    time, width = data.time[row], (data.upper - data.time)[row]
    share = random.uniform(1e-9, 1, len(row)) * life.conditional_unreliability(width, time)
    time = np.where(width > 0, time + np.maximum(life.conditional_quantile(share, time), 1e-12 * width), time)
    kept = (time > data.entry[row]) | data.failed[row]
    return LifeData(time[kept], data.failed[row][kept], entry=data.entry[row][kept])


def _samples(lives: LifeData, life: Life, random: np.random.Generator, count: int) -> tuple[FloatArray, BoolArray]:
    """Simulate samples. Units enter as before, and suspension times come from the suspensions' Kaplan-Meier curve."""
    size, watched = (count, len(lives.time)), lives.time - lives.entry
    stops = survival(LifeData(watched, ~lives.failed))
    stop = np.append(stops.time, np.inf)[np.searchsorted(-stops.reliability, -random.random(size))]
    length = np.maximum(life.conditional_quantile(random.random(size), lives.entry), 1e-300)
    return lives.entry + np.minimum(np.minimum(length, stop), 1e300), length <= stop


def _weibull_residuals(time: FloatArray, failed: BoolArray, entry: FloatArray) -> tuple[FloatArray, FloatArray]:
    group, entries = np.repeat(np.arange(len(time)), time.shape[1]), np.tile(entry, len(time))
    fits = fit_weibull_groups(group, time.ravel(), failed.ravel(), entry=entries)
    shape, scale = fits.shape[:, None], fits.scale[:, None]
    return fits.shape, (time / scale) ** shape - (entry / scale) ** shape


def _residuals(life: Life, lives: LifeData) -> FloatArray:
    """Cox-Snell residuals. Under the right law they are a suspended sample of the unit exponential."""
    return life.cumulative_hazard(lives.time) - np.where(lives.entry > 0, life.cumulative_hazard(lives.entry), 0)


def _refitted(fit: LifeFit, sample: LifeData) -> FloatArray:
    with suppress(NoFit):
        return _residuals(fit_life(sample, fit.family, fit.given_shape).life, sample)
    return np.full(len(sample.time), np.nan)


def _distances(residuals: FloatArray, failed: BoolArray) -> FloatArray:
    """For each sample: the unevenness, and two distances of its Kaplan-Meier curve from the law."""
    order, size = np.lexsort((~failed, residuals), axis=1), residuals.shape[1]
    hazard, failed = np.clip(np.take_along_axis(residuals, order, 1), 1e-300, 700), np.take_along_axis(failed, order, 1)
    law = -np.expm1(-hazard)
    after = 1 - np.cumprod(1 - failed / (size - np.arange(size)), axis=1)
    before = np.pad(after[:, :-1], ((0, 0), (1, 0)))
    largest_gap = np.maximum(np.abs(after - law), np.abs(before - law)).max(axis=1)
    # The integral of (seen - law)² / (law (1 - law)) over each step, and over the tail if the curve has ended.
    log_steps = np.diff(np.log(law), axis=1, prepend=0)
    area = before**2 * log_steps + (1 - before) ** 2 * np.diff(hazard, axis=1, prepend=0)
    tail = np.where(failed[:, -1], -np.log(law[:, -1]) - 1, -law[:, -1])
    return np.array([_unevenness(hazard, failed), largest_gap, size * (area.sum(axis=1) + tail)])


def _unevenness(hazard: FloatArray, failed: BoolArray) -> FloatArray:
    """Anderson-Darling on the share of all exposure below each failure, which is uniform however lives are suspended.

    The tail of a Kaplan-Meier curve is noisy: a test on it rejects a true law too seldom, and a false one too.
    """
    size = hazard.shape[1]
    exposure = np.cumsum(np.diff(hazard, axis=1, prepend=0) * (size - np.arange(size)), axis=1)
    # A failure that ends all exposure was bound to lie there.
    share, counted = np.clip(exposure[:, :-1] / exposure[:, -1:], 1e-300, 1 - 1e-16), failed[:, :-1]
    rank, total = np.cumsum(counted, axis=1), counted.sum(axis=1)
    terms = (2 * rank - 1) * np.log(share) + (2 * (total[:, None] - rank) + 1) * np.log1p(-share)
    return -total - (counted * terms).sum(axis=1) / total
