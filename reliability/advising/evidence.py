"""What a population's records say about its life, as far as they can be believed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from equipment.instants import DAYS_IN_A_YEAR, to_hours
from equipment.silences import stopped_at
from reliability import engine
from reliability.advising.present_policy import rule_on
from reliability.assessments.figures import FEWEST_FAILURES
from reliability.assessments.populations import Population
from reliability.assessments.sites import EarlierSites
from reliability.assessments.spells import Observed
from reliability.models import Scope
from workorders.models import Plan

FEWEST_TO_WEIGH, MOST_UNCODED = 2, 0.25
# The prior odds that repairs renew nothing: of a whole machine, and of a component whose remedies are blank or stated.
AS_OLD_MACHINE, AS_OLD_BLANK, AS_OLD_STATED = 0.5, 0.1, 0.01


@dataclass(frozen=True)
class Evidence:
    population: Population
    plans: Sequence[Plan]
    pinned_life: dict[str, Any] | None = None
    # By machine.
    sites: Mapping[int, int] = field(default_factory=dict)
    # When advice last set these plans. Spells that began before then ran under another policy.
    planned_at: float = -np.inf
    # Spells that began before this were found, at that time, to hide renewals.
    trusted_since: float = -np.inf
    earlier_sites: EarlierSites = field(default_factory=dict)

    @cached_property
    def observed(self) -> Observed:
        return Observed(self.population, self.sites, self.earlier_sites)

    @cached_property
    def rules(self) -> dict[int, engine.Rule | None]:
        return {h.operation.machine.pk: rule_on(h.operation, self.plans) for h in self.population.histories}

    @cached_property
    def replacement_ages(self) -> dict[int, float]:
        """By machine, the age at which a plan replaces the unit."""
        return {machine: rule.ages[0] for machine, rule in self.rules.items() if rule and not rule.is_inspection}

    @cached_property
    def intervals(self) -> Any:
        """For each spell, the age at which a plan should have ended it, or infinity."""
        planned = np.array(
            [self.replacement_ages.get(machine, np.inf) for machine in self.observed.every.machine.tolist()]
        )
        return np.where(self.observed.begun_at >= self.planned_at, planned, np.inf)

    @cached_property
    def recorded_since(self) -> float | None:
        """From when the plans' renewals are on record. None if they still are not."""
        every, begun_at, lives = self.observed.every, self.observed.begun_at, self.population.lives
        if not (planned := np.isfinite(self.intervals) & ~lives["excluded"]).any():
            return self.trusted_since
        spells, intervals = every[planned], self.intervals[planned]
        if not engine.misses_renewals(spells, intervals) or engine.wears_beyond(spells, intervals):
            return self.trusted_since
        since = float(lives["ended"][planned & ~lives["failed"] & ~lives["running"]].min(initial=np.inf))
        later = planned & (begun_at >= since)
        is_kept_up = not engine.misses_renewals(every[later], self.intervals[later])
        return since if is_kept_up and np.count_nonzero(later & ~lives["running"]) >= FEWEST_FAILURES else None

    @property
    def hides_renewals(self) -> bool:
        return self.recorded_since is None

    @cached_property
    def is_weighed(self) -> Any:
        """For each spell, whether advice learns from it."""
        is_trusted = ~(self.observed.begun_at < (self.recorded_since or -np.inf))
        return self.observed.usable(has_plan=any(self.rules.values())) & is_trusted

    @cached_property
    def spells(self) -> engine.Spells:
        return self.until_silence[self.is_weighed]

    @cached_property
    def silent_since(self) -> float | None:
        """When all the machines that are still observed fell silent together, if they have."""
        watched = [history.operation for history in self.population.histories if history.operation.is_ageing]
        if not watched or any(operation.failures["ongoing"].any() for operation in watched):
            return None
        lives = self.population.lives
        work = [to_hours(work.renewed_at or work.stopped_at) for operation in watched for work in operation.work]
        others = [work, lives["ended"][~lives["running"]], self.observed.begun_at]
        return stopped_at(np.concatenate([*(o.failures["start"] for o in watched), *others]), watched[0].now)

    @cached_property
    def until_silence(self) -> engine.Spells:
        """Time without records would pass for long lives, or even for a redesign."""
        every, lives = self.observed.every, self.population.lives
        if self.silent_since is None:
            return every
        operations = (history.operation for history in self.population.histories)
        unseen = {o.machine.pk: max(float(o.clock(o.end) - o.clock(self.silent_since)), 0) for o in operations}
        cut = np.array([unseen.get(machine, 0) for machine in every.machine.tolist()]) * lives["running"]
        return replace(every, length=np.maximum(every.length - cut, 0))

    @cached_property
    def weighed(self) -> engine.Posterior | None:
        """Of all laws and structures, whatever a planner has pinned."""
        if self.hides_renewals or self.spells.failures < FEWEST_TO_WEIGH:
            return None
        return engine.weigh_lives(self.spells, as_old_odds=self.as_old_odds, **self._timing)

    @cached_property
    def posterior(self) -> engine.Posterior | None:
        """What advice rests on."""
        if self.pinned_life and not self.hides_renewals and self.spells.failures:
            return engine.given_law(self.spells, engine.life_from(self.pinned_life), **self._timing)
        return self.weighed

    @property
    def contradicts_pin(self) -> bool:
        return bool(self.weighed and self.posterior and engine.contradicts(self.weighed, self.posterior))

    @cached_property
    def last_recorded(self) -> set[int]:
        """Where the records of all machines have ended: the unretired ones that were still running in the last year."""
        histories = [history for history in self.population.histories if history.process]
        if not histories or any(history.running() for history in histories):
            return set()
        operations, last = (h.operation for h in histories), max(history.operation.end for history in histories)
        return {o.machine.pk for o in operations if not o.machine.is_retired and o.end > last - 24 * DAYS_IN_A_YEAR}

    @cached_property
    def units(self) -> list[engine.Unit]:
        every, found = self.observed.every, []
        # The last spell of each machine leaves its age since an overhaul here.
        ages = dict(zip(every.machine.tolist(), (every.entry_as_old + every.length).tolist(), strict=True))
        for history in self.population.histories:
            pk, count = history.operation.machine.pk, sum(count for _record, _age, count in history.running())
            count += pk in self.last_recorded
            if use := count * DAYS_IN_A_YEAR * history.operation.daily_use:
                found.append(engine.Unit(use, self.rules[pk], self.sites.get(pk, 0), pk, ages.get(pk, 0)))
        return found

    @cached_property
    def fleet(self) -> engine.Fleet | None:
        """With no unit in service, one stands in, so that the lives still get a verdict."""
        return engine.Fleet(self.posterior, self.units or [engine.Unit(1)]) if self.posterior else None

    @cached_property
    def lacks_components(self) -> bool:
        """Whether so many of the type's failures name no component that this one's lives may look too long."""
        if self.population.scope != Scope.COMPONENT:
            return False
        named = np.concatenate([np.empty(0), *(h.operation.failures["component"] for h in self.population.histories)])
        return int(np.count_nonzero(named == 0)) > MOST_UNCODED * len(named)

    @property
    def _timing(self) -> dict[str, Any]:
        return {"day": self.observed.day, "has_dates_only": self.observed.has_dates_only}

    @cached_property
    def as_old_odds(self) -> float:
        if self.population.scope != Scope.COMPONENT:
            return 0 if self.population.scope == Scope.PART else AS_OLD_MACHINE
        component = self.population.members["component_id"]
        operations = (history.operation for history in self.population.histories)
        stated = np.concatenate([o.repairs["has_remedy"][o.failures["component"] == component] for o in operations])
        return AS_OLD_STATED if 2 * np.count_nonzero(stated) > len(stated) else AS_OLD_BLANK
