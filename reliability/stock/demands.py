"""The demand for a part on each basis: its life law, its failure rate, its consumption or an assumed life."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from equipment.models import HOURS
from equipment.operation import Floats
from reliability import engine
from reliability.assessments.figures import CONFIDENCE, FEWEST_FAILURES
from reliability.assessments.lives import Rows
from reliability.models import Assessment, Basis, StockRecommendation
from reliability.stock.consumption import Consumption
from reliability.stock.unfailed import Unfailed


class Demand(NamedTuple):
    # The distribution of the demand in a number of days, given a typical time between two needs.
    within: Callable[[int, float], Floats]
    # The estimate of that typical time, and its bounds.
    typical: float
    shortest: float | None
    longest: float | None
    # Whether it depends on the units' ages, so that the coming lead time may be unlike the rest of the year.
    follows_ages: bool = False
    # The mean of `within`, where there is a quicker way to it.
    quick_mean: Callable[[int, float], float] | None = None

    def mean_within(self, days: int) -> float:
        if self.quick_mean:
            return self.quick_mean(days, self.typical)
        mass = self.within(days, self.typical)
        return float(mass @ np.arange(len(mass)))


def from_lives(recommendation: StockRecommendation, assessment: Assessment, units: Rows) -> Demand | None:
    life, fitted = assessment.advised_life, assessment.scale
    if life and fitted and assessment.fitted_failures >= FEWEST_FAILURES:
        recommendation.basis, recommendation.shape, recommendation.scale = Basis.LIFE_MODEL, assessment.shape, fitted
        recommendation.pinned_life = assessment.pinned_life

        def renewals(days: int, scale: float) -> Floats:
            return _renewals(engine.stretched(life, scale / fitted), units, days)

        def mean(days: int, scale: float) -> float:
            groups = _by_replacement_age(engine.stretched(life, scale / fitted), units, days)
            return sum(engine.mean_renewal_demand(*group) for group in groups)

        return Demand(renewals, fitted, assessment.scale_low, assessment.scale_high, follows_ages=True, quick_mean=mean)
    if assessment.mtbf is None:
        return None
    recommendation.basis = Basis.FAILURE_RATE

    def failures(days: int, mtbf: float) -> Floats:
        return engine.poisson_demand(days * float(units["daily_use"] @ units["count"]) / mtbf)

    return Demand(failures, assessment.mtbf, assessment.mtbf_low, assessment.mtbf_high)


def from_issues(recommendation: StockRecommendation, use: Consumption) -> Demand:
    recommendation.basis, recommendation.issues = Basis.CONSUMPTION, len(use.sizes)
    usage = use.usage()
    least, most = usage.daily_use_bounds(CONFIDENCE)

    def issues(days: int, days_a_unit: float) -> Floats:
        return usage.demand(days, use.kept_share / (days_a_unit * usage.daily_use))

    return Demand(issues, 1 / usage.daily_use, 1 / most, 1 / max(least, 1e-6 * most))


def from_assumed_life(recommendation: StockRecommendation, unfailed: Unfailed) -> Demand | None:
    assumed, units = unfailed.life, unfailed.units
    if not (assumed and len(units)):
        return None
    life = assumed.life
    recommendation.basis, recommendation.assumed_life = Basis.ASSUMED_LIFE, unfailed.mean_life
    recommendation.shape, recommendation.scale, recommendation.unit = life.shape, life.scale, HOURS
    follows_ages = life.shape != 1 or bool(np.isfinite(units["replaced_at"]).any())

    def failures(days: int, scale: float) -> Floats:
        uncertain = engine.AssumedLife(engine.Weibull(life.shape, scale))
        if follows_ages:
            return uncertain.demand(lambda law: _renewals(law, units, days))
        return uncertain.constant_rate_demand(days * float(units["daily_use"] @ units["count"]))

    return Demand(failures, life.scale, *assumed.scale_bounds(CONFIDENCE), follows_ages=follows_ages)


def _renewals(law: engine.Life, units: Rows, days: int) -> Floats:
    """The failures and planned replacements of the units."""
    total = np.ones(1)
    for group in _by_replacement_age(law, units, days):
        total = np.convolve(total, engine.renewal_demand(*group))
    return total


def _by_replacement_age(
    law: engine.Life, units: Rows, days: int
) -> Iterator[tuple[engine.Life, Floats, Floats, Floats]]:
    """The life, ages, horizons and counts of the units that plans replace at each age."""
    for cap in sorted(set(units["replaced_at"].tolist())):
        group, ended = units.compress(units["replaced_at"] == cap), engine.Capped(law, cap) if cap < np.inf else law
        yield ended, group["age"], days * group["daily_use"], group["count"]
