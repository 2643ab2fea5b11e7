"""A population's lives as the engine's spells: with what began each, and where and when it ran."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from equipment.operation import Floats, to_hours
from reliability import engine
from reliability.assessments.lives import History
from reliability.assessments.populations import Population
from reliability.assessments.sites import EarlierSites

HOURS_IN_A_DAY = 24
# A machine that is this many mean lives older than its records has renewed its unit at no particular time.
LONG_HISTORY = 2
# A part fitted within these hours after another failed on its machine was that failure's repair.
REPAIRED_WITHIN = 7 * HOURS_IN_A_DAY


@dataclass(frozen=True)
class Observed:
    """One spell for each row of the population's lives."""

    population: Population
    # By machine.
    sites: Mapping[int, int] = field(default_factory=dict)
    earlier_sites: EarlierSites = field(default_factory=dict)

    @cached_property
    def day(self) -> float:
        """A unit's use in a calendar day."""
        uses = [use for history in self.population.histories if (use := history.operation.daily_use)]
        return float(np.mean(uses)) if uses else 0.0

    @cached_property
    def has_dates_only(self) -> bool:
        lives = self.population.lives
        return engine.has_dates_only(lives["ended"][lives["failed"]])

    @cached_property
    def _origins(self) -> dict[str, Any]:
        undated = len(self.population.undated)
        unknown = np.full(undated, np.nan)
        parts = [(np.zeros(undated), np.zeros(undated), np.zeros(undated), unknown, unknown, np.zeros(undated))]
        parts += [_repaired(h) if h.process else _fitted(h) for h in self.population.histories if len(h.lives)]
        names = ("follows_failure", "is_patched", "entry_as_old", "fitted_at", "begun_at", "earlier_use")
        return dict(zip(names, map(np.concatenate, zip(*parts, strict=True)), strict=True))

    @property
    def begun_at(self) -> Floats:
        return self._origins["begun_at"]

    @cached_property
    def every(self) -> engine.Spells:
        """With those of unknown age, and those that a planner has excluded."""
        lives, origins = self.population.lives, self._origins
        return engine.Spells.of(
            np.maximum(lives["time"] - lives["entry"], 0),
            lives["failed"],
            **{name: lives[name] for name in ("entry", "count", "mode")},
            **{name: origins[name] for name in ("follows_failure", "is_patched", "entry_as_old", "fitted_at")},
            is_residual=~lives["usable"],
            machine=lives["equipment"],
            site=self._sites_of_lives(),
        )

    def _sites_of_lives(self) -> list[int]:
        """A life that spans a move counts for the site at which most of it passed."""
        lives = self.population.lives
        sites = [self.sites.get(machine, 0) for machine in lives["equipment"].tolist()]
        if not self.earlier_sites:
            return sites
        for row in np.flatnonzero(np.isin(lives["equipment"], list(self.earlier_sites))).tolist():
            ended, begun = float(lives["ended"][row]), float(self.begun_at[row])
            ends, places = zip(*self.earlier_sites[int(lives["equipment"][row])], (np.inf, sites[row]), strict=True)
            if begun < ended:
                sites[row] = places[int(np.diff(np.clip([-np.inf, *ends], begun, ended)).argmax())]
            elif np.isfinite(ended):
                sites[row] = places[int(np.searchsorted(ends, ended, side="right"))]
        return sites

    def usable(self, *, has_plan: bool) -> Any:
        """Which spells a model can learn from: those of known age, and first ones that end a long history.

        Such a first spell has a known law only where failures alone renew the unit.
        """
        lives, spells = self.population.lives, self.every
        is_renewed_by_work = np.count_nonzero(~lives["failed"]) > len(self.population.histories)
        if has_plan or is_renewed_by_work or spells.is_patched.any() or not spells.failures:
            return lives["usable"]
        is_long = self._origins["earlier_use"] > LONG_HISTORY * spells.exposure / spells.failures
        return lives["usable"] | (is_long & ~lives["excluded"] & (spells.length > 0))


def _repaired(history: History) -> tuple[Any, ...]:
    lives, operation = history.lives, history.operation
    patched = np.zeros(len(lives), bool) if history.patched is None else history.patched
    follows_failure = np.concatenate([[not operation.has_known_start and lives["usable"][0]], lives["failed"][:-1]])
    begun_at = np.concatenate([[operation.start], lives["ended"][:-1]])
    fitted_at = np.maximum.accumulate(np.where(lives["entry"] > 0, -np.inf, begun_at))
    days_before = (operation.start - to_hours(operation.machine.commissioned_at)) / HOURS_IN_A_DAY
    earlier_use = np.zeros(len(lives))
    earlier_use[0] = days_before * operation.daily_use if days_before > 0 else 0
    lengths = lives["time"] - lives["entry"]
    clock = earlier_use[0] + np.cumsum(lengths) - lengths
    overhauled = np.maximum.accumulate(clock * np.concatenate([[False], ~lives["failed"][:-1]]))
    return follows_failure, patched, np.maximum(clock - overhauled, 0), fitted_at, begun_at, earlier_use


def _fitted(history: History) -> tuple[Any, ...]:
    lives, none = history.lives, np.zeros(len(history.lives))
    fitted = none + np.nan if history.fitted is None else history.fitted
    failed_at = np.concatenate([[-np.inf], np.sort(lives["ended"][lives["failed"]])])
    follows_failure = fitted - failed_at[np.searchsorted(failed_at, fitted, side="right") - 1] <= REPAIRED_WITHIN
    return follows_failure & (lives["entry"] == 0), none, lives["entry"], fitted, fitted, none
