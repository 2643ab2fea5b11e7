"""Simulated plants with a known truth, and records as untidy as real ones. Nothing here uses the product."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import integrate, stats

YEAR, HOURS_DOWN = 8760, 3
# A failure costs a planned renewal, and its hours down.
PLANNED, HOUR_DOWN = 200, 250
FAILED = PLANNED + HOURS_DOWN * HOUR_DOWN
AGES = np.concatenate([[0], np.geomspace(0.5, 3e6, 3000)])


@dataclass(frozen=True, eq=False)
class Law:
    """Failure modes that compete. A share of units also fails early, in a mean of 250 hours."""

    modes: Sequence[Any]
    badly_fitted: float = 0

    @cached_property
    def hazards(self) -> Any:
        """Cumulative, for each mode at AGES."""
        early = np.log(self.badly_fitted) - AGES / 250 if self.badly_fitted else -np.inf
        first, *others = (np.maximum(mode.logsf(AGES), -1e6) for mode in self.modes)
        return -np.array([np.logaddexp(early, np.log1p(-self.badly_fitted) + first), *others])

    def next_failure(self, age: float, random: np.random.Generator) -> tuple[float, int]:
        """The further life of a unit of this age, and its mode."""
        ends = [np.interp(np.interp(age, AGES, h) + random.exponential(), h, AGES) for h in self.hazards]
        return max(min(ends) - age, 0.1), int(np.argmin(ends))


class Event(NamedTuple):
    machine: int
    at: float
    is_failure: bool
    is_patch: bool = False
    mode: int = 0


@dataclass(frozen=True)
class Scenario:
    """The machines take the laws in turn."""

    name: str
    laws: Sequence[Law]
    machines: int = 12
    years: float = 3
    has_sites: bool = False
    # The chance that a repair is followed by another visit within four days, and that it renews nothing.
    repeats: float = 0
    patches: float = 0
    plan: float | None = None
    records_renewals: bool = True
    records_modes: bool = False
    records_times: bool = True
    years_before_records: float = 0
    # The law of units fitted in the first three fifths of the records.
    former_law: Law | None = None

    def law_of(self, machine: int) -> Law:
        return self.laws[machine % len(self.laws)]

    def events(self, random: np.random.Generator) -> Iterator[Event]:
        for machine in range(self.machines):
            recorded = (event for event in self._history(machine, random) if event.at > 0)
            yield from (event for event in recorded if event.is_failure or self.records_renewals)

    def _history(self, machine: int, random: np.random.Generator) -> Iterator[Event]:
        at, age, end = -self.years_before_records * YEAR, 0.0, self.years * YEAR - 2 * HOURS_DOWN
        while True:
            law = self.former_law if self.former_law and at < 0.6 * end else self.law_of(machine)
            life, mode = law.next_failure(age, random)
            due = self.plan * random.uniform(0.92, 1.08) if self.plan else np.inf
            if (at := at + min(life, due)) > end:
                return
            is_failure = life <= due
            is_patch = is_failure and random.random() < self.patches
            yield Event(machine, at, is_failure, is_patch, mode)
            while is_failure and random.random() < self.repeats and (at := at + random.uniform(8, 96)) < end:
                yield Event(machine, at, True, is_patch, mode)
            at, age = at + HOURS_DOWN * is_failure, (age + life) * is_patch

    @cached_property
    def _cost_curves(self) -> list[Any]:
        """For each law, the long-run cost an hour of renewing at each of AGES[1:]."""
        curves, renewing = [], 1 - self.patches
        for law in self.laws:
            surviving = np.exp(-renewing * law.hazards.sum(axis=0))
            spent = PLANNED * surviving + FAILED / renewing / (1 - self.repeats) * (1 - surviving)
            curves.append(spent[1:] / integrate.cumulative_trapezoid(surviving, AGES))
        return curves

    def cost(self, intervals: Sequence[float | None]) -> float:
        """An hour of one machine, given an age of renewal or None for each law."""
        pairs = zip(intervals, self._cost_curves, strict=True)
        return float(np.mean([np.interp(age or np.inf, AGES[1:], curve) for age, curve in pairs]))

    def cost_by_the_clock(self, interval: float) -> float:
        """The same for renewals at fixed times, by simulation."""
        random, failures = np.random.default_rng(0), []
        for law in self.laws:
            hazard = (1 - self.patches) * law.hazards.sum(axis=0)
            times = np.cumsum(np.interp(random.exponential(size=(5000, 60)), hazard, AGES), axis=1)
            failures.append((times < interval).sum(axis=1).mean() / (1 - self.patches) / (1 - self.repeats))
        return float(PLANNED + FAILED * np.mean(failures)) / interval

    @property
    def least_cost(self) -> float:
        return float(np.mean([curve.min() for curve in self._cost_curves]))


def _weibull(shape: float, scale: float) -> Any:
    return stats.weibull_min(shape, scale=scale)


WEAR, CHANCE = Law([_weibull(2.8, 9000)]), Law([stats.expon(scale=8000)])
TWO_MODES = Law([_weibull(4.5, 9000), stats.expon(scale=15_000)])

CLEAN = [
    Scenario("Wear-out", [WEAR]),
    Scenario("Random failures", [CHANCE]),
]
UNTIDY = [
    Scenario("Repeat visits", [WEAR], repeats=0.22),
    Scenario("Repeat visits on random failures", [CHANCE], repeats=0.22),
    Scenario("Bad fitting", [Law([_weibull(3.3, 9000)], 0.17)]),
    Scenario("Two modes, recorded", [TWO_MODES], records_modes=True),
    Scenario("Two modes, not recorded", [TWO_MODES]),
    Scenario("Three sites", [Law([_weibull(2.8, scale)]) for scale in (4500, 8000, 13_000)], 15, has_sites=True),
    Scenario("Machines that differ", [Law([_weibull(2.8, scale)]) for scale in np.geomspace(4500, 11_000, 12)]),
    Scenario("Patches", [WEAR], patches=0.6),
    Scenario("A redesign", [WEAR], years=5, former_law=Law([_weibull(2.8, 5000)])),
    Scenario("A young fleet", [WEAR], 35, 1.2),
    Scenario("Two years of an old fleet", [Law([_weibull(2.8, 27_000)])], 50, 2, years_before_records=16),
    Scenario("Dates without times", [Law([stats.expon(scale=90)])], 2, 0.5, records_times=False),
    Scenario("Gamma lives", [Law([stats.gamma(4, scale=1900)])]),
    Scenario("Log-logistic lives", [Law([stats.fisk(3.5, scale=7000)])]),
    Scenario("Mild wear", [Law([_weibull(1.5, 9000)])]),
    Scenario("A good plan, recorded", [WEAR], plan=4600),
    Scenario("A good plan, not recorded", [WEAR], plan=4600, records_renewals=False),
    Scenario("A plan far too tight", [WEAR], 20, plan=2300),
    Scenario("A plan on random failures", [CHANCE], 20, plan=4000),
    Scenario("About four failures", [WEAR], 3, 1.7),
]
