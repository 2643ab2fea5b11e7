"""The points of a probability plot, and the Weibull line through them."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .checks import FloatArray, non_negative_column, positive, refuse_rows
from .empirical import survival
from .errors import SCALE_OUT_OF_RANGE, BadData, NoFit, no_fit
from .life import Weibull
from .life_data import LifeData
from .likelihood import WEIBULL

SMALL_SAMPLE = 10


@dataclass(frozen=True, eq=False)
class Positions:
    """One point for each distinct time of failure, in order."""

    time: FloatArray
    probability: FloatArray


def plotting_positions(data: LifeData) -> Positions:
    """Estimate F at each time of failure. Tied failures share one point, at the rank of the last of them."""
    curve = survival(data)
    # Without truncation this product is Johnson's adjusted rank over N + 1.
    probability = -np.expm1(np.cumsum(np.log1p(-curve.failures / (curve.at_risk + 1))))
    informative = (data.time > data.entry) | data.failed
    lives = data.count[informative].sum()
    if lives > SMALL_SAMPLE and not data.entry[informative].any():
        adjusted = (probability * (lives + 1) - 0.3) / (lives + 0.4)
        probability = np.where(adjusted > 0, adjusted, probability)
    return Positions(curve.time, np.minimum(probability, np.nextafter(1.0, 0.0)))


def class_positions(low: ArrayLike, high: ArrayLike, count: ArrayLike) -> Positions:
    """F at each class's middle is the share before it, plus half its own."""
    lows = non_negative_column(low, "low end")
    highs, counts = (non_negative_column(v, name, len(lows)) for v, name in ((high, "high end"), (count, "count")))
    refuse_rows(highs <= lows, "A class must end above its start.", "bad-range")
    order = np.argsort(lows)
    overlaps = np.zeros(len(lows), bool)
    overlaps[order[1:]] = lows[order][1:] < highs[order][:-1]
    refuse_rows(overlaps, "Classes cannot overlap.", "bad-range")
    if not counts.sum():
        raise BadData("The classes hold no failure.", "too-few")
    share = (np.cumsum(counts[order]) - counts[order] / 2) / counts.sum()
    inside = (share > 0) & (share < 1)
    return Positions(((lows + highs) / 2)[order][inside], share[inside])


@dataclass(frozen=True)
class RankFit:
    life: Weibull
    correlation: float
    ks_distance: float
    ks_probability: float


@np.errstate(all="ignore")
def rank_regression(points: Positions, sample_size: float) -> RankFit:
    """Least squares of ln ln (1 / R) on ln t, with the classic Kolmogorov-Smirnov test at the points."""
    from scipy.special import kolmogorov

    refuse_rows(~(points.time > 0), "Every time must be above 0.", "not-positive")
    inside = (points.probability > 0) & (points.probability < 1)
    refuse_rows(~inside, "Every probability must lie strictly between 0 and 1.", "bad-probability")
    x, y = np.log(points.time), WEIBULL.z(points.probability)
    if len(np.unique(x)) < 2:
        raise NoFit("A line needs failures at two different times.", "too-few")
    shape = float(np.cov(x, y)[0, 1] / np.var(x, ddof=1))
    if not shape > 1e-9:
        raise NoFit("No life law fits, because the probabilities do not rise with time.", "not-rising")
    if not abs(log_scale := x.mean() - y.mean() / shape) < 700:
        raise no_fit(SCALE_OUT_OF_RANGE)
    life = Weibull(shape, math.exp(log_scale))
    distance = float(np.abs(life.unreliability(points.time) - points.probability).max())
    chance = float(kolmogorov(distance * math.sqrt(positive(sample_size, "sample size"))))
    return RankFit(life, float(np.corrcoef(x, y)[0, 1]), distance, chance)
