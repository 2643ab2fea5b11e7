"""Tests of a constant failure rate, of the Weibull's spacings, and of whether groups differ."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from .empirical import at_risk_at, survival
from .errors import NoFit
from .fitting import fit_life
from .life_data import LifeData
from .misfit import misfit_probability
from .weibull_fit import fit_weibull

MOST_FAILURES = 2_000
SIMULATIONS = 1_999


@dataclass(frozen=True)
class Outcome:
    """The result of a hypothesis test. A small probability speaks against the hypothesis."""

    statistic: float
    probability: float


def _chi_square(statistic: float, degrees: int) -> Outcome:
    from scipy.special import chdtrc

    return Outcome(max(statistic, 0.0), float(chdtrc(degrees, max(statistic, 0.0))))


def shape_one_test(data: LifeData) -> Outcome | None:
    """The likelihood ratio of the Weibull to the exponential."""
    with suppress(NoFit):
        return _chi_square(2 * (fit_life(data).log_likelihood - fit_life(data, "exponential").log_likelihood), 1)
    return None


def smooth_test(data: LifeData) -> Outcome | None:
    """The score test of the Weibull that assessments use. It needs no simulation, and so suits any number of lives."""
    chance = misfit_probability(data, fit_weibull(data.time, data.failed, data.count, data.entry))
    return None if chance is None else Outcome(-2 * math.log(max(chance, 1e-300)), chance)


def _has_exact_failures(data: LifeData, fewest: int) -> bool:
    return fewest <= data.failures <= MOST_FAILURES and not data.is_interval.any()


@np.errstate(all="ignore")
def hahn_shapiro_test(data: LifeData, seed: int = 0) -> Outcome | None:
    """Test for an exponential, by whether the sum of squares about the mean over the squared sum is extreme."""
    if not _has_exact_failures(data, 3):
        return None
    longest = data.time.max()
    sample = np.sort(np.repeat(data.time[data.failed], data.count[data.failed].astype(int))) / longest
    if data.suspensions or data.truncated:
        # At a constant rate, the exposure between failures gives the spacings of a complete sample.
        ages = np.unique(np.concatenate([data.time, data.entry]))
        exposure = np.cumsum(at_risk_at(ages, data) * np.diff(ages, prepend=0) / longest)
        spacings = np.diff(np.interp(sample, ages / longest, exposure), prepend=0)
        sample = np.cumsum(spacings / (len(sample) - np.arange(len(sample))))
    samples = np.vstack([sample, np.random.default_rng(seed).exponential(size=(SIMULATIONS, len(sample)))])
    statistics = samples.var(axis=1) / (len(sample) * samples.mean(axis=1) ** 2)
    if not np.isfinite(seen := float(statistics[0])):
        return None
    return Outcome(seen, min(2 * float(min(np.mean(statistics <= seen), np.mean(statistics >= seen))), 1.0))


@np.errstate(all="ignore")
def mann_test(data: LifeData) -> Outcome | None:
    """Mann's test for a Weibull: the later half of the log spacings against the earlier, each over its expectation."""
    from scipy.special import fdtrc

    if not _has_exact_failures(data, 4):
        return None
    curve = survival(data)
    ties = curve.failures.astype(int)
    at_risk = np.repeat(curve.at_risk + np.cumsum(ties) - ties, ties) - np.arange(ties.sum())
    lives = at_risk[0]
    rank = (lives + 1) * -np.expm1(np.cumsum(np.log1p(-1 / (at_risk + 1))))
    expected = np.log(-np.log1p(-(rank - 0.5) / (lives + 0.25)))
    ratios, early = np.diff(np.log(np.repeat(curve.time, ties))) / np.diff(expected), data.failures // 2
    statistic = float(ratios[early:].mean() / ratios[:early].mean())
    if not np.isfinite(statistic):
        return None
    return Outcome(statistic, float(fdtrc(2 * (len(ratios) - early), 2 * early, statistic)))


def common_weibull_test(groups: Sequence[LifeData]) -> Outcome | None:
    """The likelihood ratio of a Weibull for each group to one for all. Every group needs a fit."""
    with suppress(NoFit):
        apart = sum(fit_life(group).log_likelihood for group in groups)
        return _chi_square(2 * (apart - fit_life(LifeData.pooled(groups)).log_likelihood), 2 * (len(groups) - 1))
    return None


@np.errstate(all="ignore")
def log_rank_test(groups: Sequence[LifeData]) -> Outcome | None:
    """Each group's failures against its share of the units at risk. It assumes no law, but needs exact times."""
    pooled = LifeData.pooled(groups)
    if pooled.is_interval.any() or not pooled.failures:
        return None
    curve = survival(pooled)
    share = np.array([at_risk_at(curve.time, group) for group in groups]) / curve.at_risk
    weight = curve.failures * np.nan_to_num((curve.at_risk - curve.failures) / (curve.at_risk - 1))
    surplus = np.array([group.failures for group in groups]) - share @ curve.failures
    covariance = np.diag(share @ weight) - share * weight @ share.T
    if not (degrees := int(np.linalg.matrix_rank(covariance, tol=1e-9 * max(weight.sum(), 1)))):
        return None
    return _chi_square(float(surplus @ np.linalg.pinv(covariance, 1e-9, hermitian=True) @ surplus), degrees)
