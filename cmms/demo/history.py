"""Simulates a machine's failures and renewals. A history is never stored: the same seed draws it again."""

import math
from collections.abc import Iterator
from random import Random
from typing import NamedTuple

from cmms.demo.catalogue.specs import YEAR, Fitted, Law, MachineSpec, Repairable, Source, Symptom, Worsening
from cmms.demo.catalogue.terms import ACCIDENTS, KEEP_THE_AGE, POOR_WORK, SYMPTOMS

HOURS_IN_A_WEEK = 168
# The deviation of the logarithm of a downtime, and of a planned stop.
DOWNTIME_SPREAD, PLANNED_SPREAD = 0.6, 0.2

FIRST_FITTING, FAILURE, PREVENTIVE, OTHER = "first-fitting", "failure", "preventive", "other"


class Pace(NamedTuple):
    """How many times faster than in the catalogue everything fails."""

    speed: float = 1
    # What cannot simply be sped up is drawn for this estimate, so that the draws do not depend on the speed itself.
    estimate: float = 1


class Renewal(NamedTuple):
    """A source is renewed, or only patched if the remedy of its symptom keeps the age."""

    source: Source
    reason: str
    at: float
    # Later than `at` after a failure or a planned stop, and infinite while the machine is down.
    restarted: float
    # The supplier of the part that is fitted now.
    supplier: str
    # Of a failure.
    symptom: Symptom | None = None


class _Ending(NamedTuple):
    # In the machine's operating hours.
    age: float
    reason: str
    symptom: Symptom | None = None


def history(machine: MachineSpec, seed: str, pace: Pace, *, ends_down: bool) -> Iterator[Renewal]:
    """A machine's renewals in order, with instants in hours from the present."""
    start, end = machine.observed_since, machine.ran_until
    for source, reason, at, restarted, supplier, symptom in _unfold(machine, seed, pace.estimate):
        if at / (end - start) >= pace.speed:
            break
        at, restarted = start + at / pace.speed, start + restarted / pace.speed
        yield Renewal(source, reason, at, restarted if restarted < end else (at + end) / 2, supplier, symptom)
    if ends_down:
        broken = next(source for source in machine.sources if isinstance(source, Repairable))
        yield Renewal(broken, FAILURE, end, math.inf, "", SYMPTOMS[broken.component][0])


def failure_speeds(machine: MachineSpec, seed: str, estimate: float) -> Iterator[float]:
    """For each failure in turn, the speed above which it falls within the machine's history."""
    span = machine.ran_until - machine.observed_since
    return (renewal.at / span for renewal in _unfold(machine, seed, estimate) if renewal.reason == FAILURE)


def scatter(random: Random, mean: float, spread: float) -> float:
    return mean * random.lognormvariate(-(spread**2) / 2, spread)


def _unfold(machine: MachineSpec, seed: str, estimate: float) -> Iterator[Renewal]:
    """Renewals without end, in calendar hours from the start of observation, at the catalogue's speed."""
    running_share = machine.kind.hours_per_week / HOURS_IN_A_WEEK
    # A plant that is slowed down fails less often, but its repairs take no longer.
    slowing = min(estimate, 1)
    # Each source has its own random stream, so that a change to one leaves the lives of the others as they are.
    places = [
        _Place(source, machine, Random(f"{seed}/{machine.code}/{index}"), estimate)
        for index, source in enumerate(machine.sources)
    ]
    for place in places:
        place.renew(0, 0, after_failure=False)
        yield Renewal(place.source, FIRST_FITTING, 0, 0, place.supplier)
    hours_down = 0.0
    while not machine.never_fails:
        place = min(places, key=lambda place: place.ending.age)
        age, reason, symptom = place.ending
        at, downtime = age / running_share + hours_down, place.draw_downtime() * slowing
        hours_down += downtime
        if symptom and symptom.remedy in KEEP_THE_AGE:
            place.patch(age)
        else:
            place.renew(age, at, after_failure=reason == FAILURE)
        yield Renewal(place.source, reason, at, at + downtime, place.supplier, symptom)


class _Place:
    """One source on one machine: the unit that is in it, and what will next stop that unit."""

    ending: _Ending
    _law: Law
    _fitted_at_age: float
    # The endings that are settled when the unit is fitted.
    _destined: list[_Ending]

    def __init__(self, source: Source, machine: MachineSpec, random: Random, estimate: float) -> None:
        self.source, self.supplier = source, ""
        self._machine, self._random, self._estimate = machine, random, estimate

    def renew(self, age: float, at: float, *, after_failure: bool) -> None:
        """Fit a new unit when the machine has run for `age` hours, `at` calendar hours into its history."""
        self._law, self._fitted_at_age = self._draw_law(at), age
        self._destined = [e._replace(age=age + e.age) for e in self._draw_destined(after_failure)]
        self.patch(age)

    def patch(self, age: float) -> None:
        """Let the unit run on from the age that it has reached."""
        shape, scale = self._law
        hazard = ((age - self._fitted_at_age) / scale) ** shape + self._random.expovariate(1)
        worn = _Ending(max(self._fitted_at_age + scale * hazard ** (1 / shape), age), FAILURE, self._draw_symptom())
        self.ending = min([worn, *(e for e in self._destined if e.age > age)], key=lambda ending: ending.age)

    def draw_downtime(self) -> float:
        source = self.source
        if self.ending.reason == FAILURE:
            return scatter(self._random, source.downtime * self._machine.downtime_factor, DOWNTIME_SPREAD)
        if self.ending.reason == PREVENTIVE and not isinstance(source, Worsening):
            return scatter(self._random, source.planned_stop, PLANNED_SPREAD)
        return 0

    def _draw_symptom(self) -> Symptom:
        symptoms = SYMPTOMS[self.source.component]
        if isinstance(self.source, Fitted):
            # A part that fails is always exchanged.
            return self._random.choice([symptom for symptom in symptoms if symptom.remedy not in KEEP_THE_AGE])
        return self._random.choice(symptoms)

    def _draw_law(self, at: float) -> Law:
        source = self.source
        if isinstance(source, Worsening):
            # If it were sped up like the rest, its failures would grow by a power and crowd out all others.
            return source.law._replace(scale=source.law.scale * self._estimate ** (1 - 1 / source.law.shape))
        if isinstance(source, Fitted):
            self.supplier, law = self._random.choice(list(source.part.laws.items()))
        else:
            law = source.law
        factor, redesign = source.quirks.by_location.get(self._machine.location, 1), source.quirks.redesign
        if redesign and self._machine.observed_since + at / self._estimate > -redesign.years_ago * YEAR:
            factor *= redesign.factor
        return law._replace(scale=law.scale * factor)

    def _draw_destined(self, after_failure: bool) -> Iterator[_Ending]:
        """What may end a new unit before its law does, by the unit's own age."""
        source, random = self.source, self._random
        if isinstance(source, Worsening):
            return
        if source.preventive_age:
            yield _Ending(source.preventive_age * random.uniform(0.95, 1.05), PREVENTIVE)
        if isinstance(source, Fitted) and random.random() < source.part.early_removals:
            yield _Ending(random.uniform(0, self._law.scale), OTHER)
        if (repeats := source.quirks.repeat_visits) and after_failure and random.random() < repeats.share:
            yield _Ending(random.expovariate(1 / repeats.mean), FAILURE, POOR_WORK[source.component])
        if (fitting := source.quirks.bad_fitting) and random.random() < fitting.share:
            yield _Ending(random.expovariate(1 / fitting.mean), FAILURE, POOR_WORK[source.component])
        if mean := source.quirks.accidents_every:
            yield _Ending(random.expovariate(1 / mean), FAILURE, ACCIDENTS[source.component])
