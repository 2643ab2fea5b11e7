"""The policy of least expected cost, among those that the evidence shows to beat the present one."""

import math
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from .checks import FloatArray, Grid
from .errors import BadData
from .inspection import inspection_probability, inspection_times
from .policy_rates import Events, PolicyRates, Rule
from .posterior import DRAWS, Posterior
from .quantiles import median
from .replacement import RepairCosts
from .structures import Structure

# A change must save this share of the present cost, in this share of the draws.
WORTHWHILE, EVIDENCE = 0.03, 0.9
INTERVALS, MOST_INSPECTIONS = 80, 40
# Where less hazard than this has been seen, wear may begin at any later age: no interval goes further than so many
# times the oldest age seen.
WELL_SEEN, FURTHEST = 0.25, 1.4
HIGHEST_RATIO = 100


class Unit(NamedTuple):
    """Units in service: their operating time in a year, and their present plan."""

    use: float
    rule: Rule | None = None
    # 0 where it has none. Sites get intervals of their own only if every unit has one.
    site: int = 0
    machine: int = 0
    # Since the last overhaul. It matters only where repairs renew nothing.
    age: float = 0.0


class Prices(NamedTuple):
    preventive: float
    corrective: float
    inspection: float | None = None
    # The standard errors of the first two, as shares of them.
    preventive_error: float = 0.0
    corrective_error: float = 0.0


@dataclass(frozen=True, eq=False)
class Policy:
    """A rule for all units, or None for running to failure. Costs and failures are for each draw, in a year."""

    rule: Rule | None
    cost: FloatArray
    failures: FloatArray
    # Where sites get intervals of their own. None is running to failure.
    by_site: dict[int, float | None] = field(default_factory=dict)

    def chance_to_beat(self, other: "Policy") -> float:
        return float(np.mean(self.cost <= (1 - WORTHWHILE) * other.cost))


def rounded(age: float) -> float:
    """To what a planner would write."""
    return float(_rounded(np.array([age]))[0]) if 0 < age < math.inf else age


def _rounded(ages: FloatArray) -> FloatArray:
    """To two digits, or to three where the first is 1 or 2."""
    places = 1 - np.floor(np.log10(ages / 3) + 1e-9)
    # Whole powers of ten are exact, and their inverses are not.
    up, down = 10 ** np.maximum(places, 0), 10 ** np.maximum(-places, 0)
    return np.round(ages * up / down) * down / up


@dataclass(frozen=True, eq=False)
class Fleet:
    """The units in service under a posterior, and what each policy would bring them in a year."""

    posterior: Posterior
    units: Sequence[Unit]

    @cached_property
    def rates(self) -> PolicyRates:
        return PolicyRates(self.posterior)

    @cached_property
    def _groups(self) -> list[tuple[int, FloatArray, dict[tuple[Rule | None, float], float]]]:
        """Units that share a site and a scale in every draw, with their use by rule and age."""
        posterior = self.posterior
        fitted = [e.candidate.labels for e in posterior.explanations if e.candidate.structure is Structure.MACHINES]
        uses: dict[tuple[int, int], dict[tuple[Rule | None, float], float]] = defaultdict(lambda: defaultdict(float))
        has_sites = bool(posterior.chance_of(Structure.SITES))
        for unit in self.units:
            machine = int(fitted[0][posterior.machine_group(unit.machine, fitted[0])]) if fitted else 0
            age = float(f"{unit.age:.2g}") if posterior.is_as_old else 0.0
            uses[unit.site if has_sites else 0, machine][unit.rule, age] += unit.use
        return [(site, posterior.log_scale_at(site, machine), use) for (site, machine), use in uses.items()]

    @cached_property
    def _log_scales(self) -> FloatArray:
        """By group and draw."""
        return np.array([log_scale for _site, log_scale, _uses in self._groups])

    def events(self, rules: dict[int, Rule | None] | None = None, rule: Rule | None = None) -> Events:
        """Under the present plans. Or, given `rules` by site, under those, and under `rule` at other sites."""
        totals = np.zeros((3, DRAWS))
        for site, log_scale, uses in self._groups:
            merged: dict[tuple[Rule | None, float], float] = defaultdict(float)
            for (present, age), use in uses.items():
                chosen = present if rules is None else rules.get(site, rule)
                merged[chosen, 0 if chosen and not chosen.is_inspection else age] += use
            for (chosen, age), use in merged.items():
                for total, rate in zip(totals, self.rates.under(chosen, log_scale, age), strict=True):
                    total += use * rate
        return Events(*totals)

    @cached_property
    def never(self) -> Events:
        return self.events({})

    @cached_property
    def longest_interval(self) -> float:
        oldest = float(self.posterior.spells.end.max())
        is_well_seen = self.posterior.is_as_old or np.log(oldest) > median(self.posterior.log_age_at(WELL_SEEN))
        return math.inf if is_well_seen else FURTHEST * oldest

    def intervals(self, cost_ratio: float) -> FloatArray:
        """The candidates. The dearer a failure is against planned work, the shorter they begin."""
        young, old = (median(self.posterior.log_age_at(hazard)) for hazard in (0.4, 5))
        shifts = (self._log_scales - self.posterior.log_scale).mean(axis=1).tolist()
        shape = max(median(self.posterior.shapes), 1.3)
        high = min(old + max(shifts) + max(-math.log(cost_ratio), 0), math.log(self.longest_interval))
        low = min(young + min(shifts) - 0.7 - max(math.log(cost_ratio), 0) / shape, high - 1)
        ages = _rounded(np.exp(low + (high - low) * np.arange(INTERVALS) / (INTERVALS - 1)))
        return np.array(sorted(set(ages.tolist())))

    def by_age(self, intervals: FloatArray) -> dict[int, Events]:
        """By site, for each draw and interval."""
        sites = np.array([site for site, _log_scale, _uses in self._groups])
        return {site: self._by_age(intervals, np.flatnonzero(sites == site).tolist()) for site in set(sites.tolist())}

    def all_by_age(self, intervals: FloatArray) -> Events:
        """The same for all sites together."""
        return self._by_age(intervals, list(range(len(self._groups))))

    def _by_age(self, intervals: FloatArray, groups: list[int]) -> Events:
        """In most draws the groups share a scale, and are costed once."""
        scales, uses = self._log_scales[groups], [sum(self._groups[group][2].values()) for group in groups]
        failures, renewals = (float(sum(uses)) * rates for rates in self.rates.by_age(intervals, scales[0])[:2])
        if len(differing := np.flatnonzero(np.ptp(scales, axis=0))):
            each = [self.rates.by_age(intervals, log_scale, differing)[:2] for log_scale in scales]
            for total, rates in zip((failures, renewals), zip(*each, strict=True), strict=True):
                total[differing] = sum(float(use) * rate for use, rate in zip(uses, rates, strict=True))
        return Events(failures, renewals)

    def never_at(self, site: int) -> FloatArray:
        """The failures at one site without planned work."""
        groups = ((log_scale, uses) for at, log_scale, uses in self._groups if at == site)
        each = (
            use * self.rates.under(None, s, age).failures for s, uses in groups for (_rule, age), use in uses.items()
        )
        return sum(each, np.zeros(DRAWS))

    def renewal_rule(self, interval: float) -> Rule:
        return Rule((float(interval),), False, not self.posterior.is_as_old)


@cache
def _price_deviates() -> FloatArray:
    return np.random.default_rng(1).standard_normal((2, DRAWS))


@dataclass(frozen=True, eq=False)
class Choice:
    """The policies of one fleet at given prices."""

    fleet: Fleet
    prices: Prices

    @cached_property
    def _drawn_prices(self) -> FloatArray:
        errors = np.array([[self.prices.preventive_error], [self.prices.corrective_error]])
        noise = errors * _price_deviates() - errors**2 / 2
        return np.array([[self.prices.preventive], [self.prices.corrective]]) * np.exp(noise)

    def _cost(self, failures: Grid, renewals: Grid) -> Grid:
        preventive, corrective = self._drawn_prices.astype(failures.dtype)
        return (preventive * renewals.T + corrective * failures.T).T

    def _priced(self, rule: Rule | None, events: Events, by_site: dict[int, float | None] | None = None) -> Policy:
        cost = self._cost(events.failures, events.renewals) + (self.prices.inspection or 0) * events.inspections
        return Policy(rule, cost, events.failures, by_site or {})

    def policy(self, rule: Rule | None) -> Policy:
        return self._priced(rule, self.fleet.events({}, rule))

    @cached_property
    def present(self) -> Policy:
        return self._priced(None, self.fleet.events())

    @cached_property
    def never(self) -> Policy:
        return self._priced(None, self.fleet.never)

    @cached_property
    def intervals(self) -> FloatArray:
        return self.fleet.intervals(self.prices.corrective / self.prices.preventive)

    @cached_property
    def _events(self) -> Events:
        return self.fleet.all_by_age(self.intervals)

    @cached_property
    def costs(self) -> FloatArray:
        """By draw and interval, with one interval for all units."""
        return self._cost(self._events.failures, self._events.renewals)

    @cached_property
    def chances(self) -> FloatArray:
        """That each interval is worthwhile against the present policy."""
        most = ((1 - WORTHWHILE) * self.present.cost).astype(self.costs.dtype)
        return np.count_nonzero(self.costs <= most[:, None], axis=0) / DRAWS

    @cached_property
    def promise(self) -> float:
        """The greatest chance that some change is worthwhile."""
        return max(float(self.chances.max()), self.never.chance_to_beat(self.present))

    @cached_property
    def best(self) -> Policy | None:
        """None where no change is proven."""
        options = filter(None, (self._common(), self._site_by_site(), self._inspection()))
        proven = [policy for policy in options if policy.chance_to_beat(self.present) >= EVIDENCE]
        best = min(proven, key=lambda policy: policy.cost.mean(), default=None)
        may_stop = math.isinf(self.fleet.longest_interval) and self.never.chance_to_beat(self.present) >= EVIDENCE
        if may_stop and not (best and best.cost.mean() < (1 - WORTHWHILE) * self.never.cost.mean()):
            return self.never
        return best

    def _common(self) -> Policy | None:
        if not (is_proven := self.chances >= EVIDENCE).any():
            return None
        at = int(np.argmin(np.where(is_proven, self.costs.mean(axis=0), np.inf)))
        cost, failures = (values[:, at].astype(np.float64) for values in (self.costs, self._events.failures))
        return Policy(self.fleet.renewal_rule(self.intervals[at]), cost, failures)

    def _site_by_site(self) -> Policy | None:
        if self.fleet.posterior.chance_of(Structure.SITES) <= 0.5 or not all(unit.site for unit in self.fleet.units):
            return None
        by_site: dict[int, float | None] = {}
        for site, events in self.fleet.by_age(self.intervals).items():
            costs = self._cost(events.failures, events.renewals).mean(axis=0)
            pays = costs.min() < (1 - WORTHWHILE) * self.prices.corrective * self.fleet.never_at(site).mean()
            by_site[site] = float(self.intervals[costs.argmin()]) if pays else None
        if len(set(by_site.values())) < 2:
            return None
        rules = {site: self.fleet.renewal_rule(age) if age else None for site, age in by_site.items()}
        common = self.fleet.renewal_rule(self.intervals[self.costs.mean(axis=0).argmin()])
        return self._priced(common, self.fleet.events(rules), by_site)

    def _inspection(self) -> Policy | None:
        if not self.prices.inspection or self.fleet.posterior.is_as_old:
            return None
        with suppress(BadData):
            chance = inspection_probability(self.prices.inspection, RepairCosts(*self.prices[:2]))
            count = min(math.ceil(math.log(0.02) / math.log1p(-chance)) + 1, MOST_INSPECTIONS)
            times = inspection_times(self.fleet.posterior.nearest_weibull, chance, count)
            if ages := sorted({float(f"{age:.3g}") for age in times} - {0}):
                return self.policy(Rule(tuple(ages), True, True))
        return None


def more_failures_needed(failures: float, chance: float) -> int:
    """Roughly how many more would raise a chance to EVIDENCE, as errors shrink with the root of their number."""
    from scipy.special import ndtri

    growth = (ndtri(EVIDENCE) / max(float(ndtri(min(chance, EVIDENCE))), 0.6)) ** 2
    return max(math.ceil(failures * (growth - 1)), 1)


def wear_chance(fleet: Fleet) -> float:
    """The chance that renewing at some age would avoid a third of the failures."""
    failures = fleet.all_by_age(fleet.intervals(3)[::4]).failures
    return float(np.mean(failures.min(axis=1) < fleet.never.failures * 2 / 3))


def break_even_ratio(fleet: Fleet) -> float | None:
    """The least Cc / Cp at which the evidence would be enough to advise replacing, against running to failure."""
    proving = math.ceil(EVIDENCE * DRAWS)
    if np.count_nonzero(fleet.rates.least_failing < 1 - WORTHWHILE) < proving:
        return None
    failures, renewals, _none = fleet.all_by_age(fleet.intervals(10)[::2])
    avoided = ((1 - WORTHWHILE) * fleet.never.failures).astype(failures.dtype)[:, None] - failures
    ratios = np.divide(renewals, avoided, out=np.full_like(avoided, np.inf), where=avoided > 0)
    least = np.sort(ratios, axis=0)[proving - 1].min()
    return float(least) if least <= HIGHEST_RATIO else None
