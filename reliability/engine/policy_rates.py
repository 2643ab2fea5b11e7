"""How often a policy leads to failures, planned work and inspections, under each law of a posterior."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .checks import FloatArray, Grid, IntArray
from .law_forms import STEP, uptime_steps
from .posterior import KEPT_LOG_AGES, Posterior

EVERY = slice(None)
KEPT_AGES = np.exp(KEPT_LOG_AGES).astype(np.float32)
# No unit survives such a cumulative hazard, and single precision still holds the chance that one does.
FATAL_HAZARD = 50
# The renewal function is solved up to so many mean lives, and is straight from there.
RENEWAL_REACH, RENEWAL_STEPS = 3, 60


class Rule(NamedTuple):
    """One plan on one machine, in the unit of the lives. The last gap between `ages` repeats."""

    ages: tuple[float, ...]
    is_inspection: bool
    restarts_at_failure: bool


class Events(NamedTuple):
    """For each draw, and each unit of operating time."""

    failures: FloatArray
    renewals: FloatArray
    inspections: FloatArray | float = 0.0


@dataclass(frozen=True, eq=False)
class PolicyRates:
    """Every method takes each draw's ln scale, since units of one population may differ in it."""

    posterior: Posterior

    def under(self, rule: Rule | None, log_scale: FloatArray, age: float = 0.0) -> Events:
        """`age` matters only where repairs renew nothing."""
        if rule is None or (rule.is_inspection and self.posterior.is_as_old):
            return self._never(log_scale, age)
        if rule.is_inspection:
            return self._inspected(np.array(rule.ages), log_scale)
        if not (rule.restarts_at_failure or self.posterior.is_as_old):
            return self._by_the_clock(rule.ages[0], log_scale)
        failures, renewals, _none = self.by_age(np.array(rule.ages[:1]), log_scale)
        return Events(failures[:, 0], renewals[:, 0])

    def by_age(self, intervals: FloatArray, log_scale: FloatArray, draws: IntArray | slice = EVERY) -> Events:
        """By draw and interval. Where repairs renew nothing, the work is an overhaul by the clock."""
        visits, log_scale = self.posterior.visits[draws], log_scale[draws]
        if self.posterior.is_as_old:
            log_ages = np.log(intervals) - log_scale[:, None]
            failures = np.exp(np.minimum(self.posterior.shapes[draws, None] * log_ages, 200))
            return Events(visits[:, None] * failures / intervals, np.broadcast_to(1 / intervals, failures.shape))
        failing, renewing = self._at(intervals, log_scale, self._failing, self._renewing, draws=draws)
        failing *= (visits * np.exp(-log_scale)).astype(np.float32)[:, None]
        renewing *= (1 / intervals).astype(np.float32)
        return Events(failing, renewing)

    def _at(
        self, ages: FloatArray, log_scale: FloatArray, *tables: Grid, draws: IntArray | slice = EVERY
    ) -> list[Grid]:
        """By draw and age: the draw's row of each table, interpolated at ln (age / its scale)."""
        columns, shifts = (np.log(ages) - KEPT_LOG_AGES[0]) / STEP, log_scale[:, None] / STEP
        share = (columns.astype(np.float32) - shifts.astype(np.float32)).clip(0, len(KEPT_AGES) - 1.001)
        below = np.floor(share)
        share -= below
        below += (self.posterior.row[draws, None] * len(KEPT_AGES)).astype(np.float32)
        index, found = below.astype(np.int64), []
        for table in tables:
            low, value = table.take(index), table.ravel()[1:].take(index)
            # In place, since advice spends more time here than anywhere else.
            value -= low
            value *= share
            value += low
            found.append(value)
        return found

    @cached_property
    def _log_surviving(self) -> Grid:
        return -self.posterior.hazards.clip(0, FATAL_HAZARD)

    @cached_property
    def _surviving(self) -> Grid:
        return np.exp(self._log_surviving)

    @cached_property
    def _uptime(self) -> Grid:
        return uptime_steps(self._surviving, KEPT_AGES).cumsum(axis=1)

    @cached_property
    def _failing(self) -> Grid:
        return -np.expm1(self._log_surviving) / self._uptime

    @cached_property
    def _renewing(self) -> Grid:
        """Times the age, which leaves a curve smooth enough to interpolate."""
        return self._surviving * KEPT_AGES / self._uptime

    @cached_property
    def least_failing(self) -> Grid:
        """For each draw, the least share of its failures that renewing at any age leaves."""
        if self.posterior.is_as_old:
            return np.zeros(len(self.posterior.row))
        return (self._failing.min(axis=1) / self._failing[:, -1])[self.posterior.row]

    def mean_life(self, log_scale: FloatArray) -> FloatArray:
        return np.exp(log_scale) / self._failing[self.posterior.row, -1]

    def _never(self, log_scale: FloatArray, age: float) -> Events:
        rate = 1 / self.mean_life(log_scale)
        if self.posterior.is_as_old:
            shapes, log_age = self.posterior.shapes, np.maximum(np.log(max(age, 1e-300)) - log_scale, -5)
            rate = shapes * np.exp(np.minimum((shapes - 1) * log_age, 200) - log_scale)
        return Events(self.posterior.visits * rate, np.zeros(len(rate)))

    def _inspected(self, ages: FloatArray, log_scale: FloatArray) -> Events:
        """Each inspection finds a failure that is coming, but for one chance in the inspections of a life."""
        gap, mean = ages[-1] - (ages[-2] if len(ages) > 1 else 0), self.mean_life(log_scale)
        [surviving] = self._at(ages, log_scale, self._surviving)
        [uptime] = self._at(ages[-1:] + gap / 2, log_scale, self._uptime)
        later = np.maximum(mean - uptime[:, 0] * np.exp(log_scale), 0) / gap if gap > 0 else 0
        inspections = 1 + surviving.sum(axis=1) + later
        return Events(self.posterior.visits / inspections / mean, (1 - 1 / inspections) / mean, inspections / mean)

    def _by_the_clock(self, interval: float, log_scale: FloatArray) -> Events:
        lives = interval / self.mean_life(log_scale)
        place = np.minimum(lives / RENEWAL_REACH, 0.99999) * RENEWAL_STEPS
        below, table, row = place.astype(np.int64), self._later_renewals, self.posterior.row
        later = table[row, below] + (place - below) * (table[row, below + 1] - table[row, below])
        [surviving] = self._at(np.array([interval]), log_scale, self._surviving)
        failures = 1 - surviving[:, 0] + later + np.maximum(lives - RENEWAL_REACH, 0)
        return Events(self.posterior.visits * failures / interval, np.full(len(lives), 1 / interval))

    @cached_property
    def _later_renewals(self) -> FloatArray:
        """By row: the renewal function less F, at equal steps of the mean life, by the Riemann-Stieltjes method."""
        halves = np.arange(1, 2 * RENEWAL_STEPS + 1) * RENEWAL_REACH / (2 * RENEWAL_STEPS)
        rows = zip(self._surviving, self._failing[:, -1], strict=True)
        failing = np.array([1 - np.interp(halves / rate, KEPT_AGES, surviving) for surviving, rate in rows])
        half, whole = failing[:, ::2], failing[:, 1::2]
        count = np.zeros((len(failing), RENEWAL_STEPS + 1))
        for step in range(1, RENEWAL_STEPS + 1):
            past = np.einsum("ij,ij->i", np.diff(count[:, :step]), half[:, step - 1 : 0 : -1])
            count[:, step] = (whole[:, step - 1] + past - half[:, 0] * count[:, step - 1]) / (1 - half[:, 0])
        count[:, 1:] -= whole
        return count
