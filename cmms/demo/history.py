"""Simulates a machine's failures and renewals. A history is never stored: the same seed draws it again."""

import heapq
import math
from collections.abc import Iterator
from random import Random
from typing import NamedTuple

from cmms.demo.catalogue.specs import Fitted, MachineSpec, PartSpec, Repairable, Source, Worsening

HOURS_IN_A_WEEK = 168
# The deviation of the logarithm of a downtime.
DOWNTIME_SPREAD = 0.6

FIRST_FITTING, FAILURE, PREVENTIVE, OTHER = "first-fitting", "failure", "preventive", "other"


class Pace(NamedTuple):
    """How many times faster than in the catalogue everything fails."""

    speed: float = 1
    # What cannot simply be sped up is drawn for this estimate, so that the draws do not depend on the speed itself.
    estimate: float = 1


class Renewal(NamedTuple):
    """One life of a source ends and the next begins."""

    source: Source
    reason: str
    at: float
    # Later than `at` after a failure, and infinite while the machine is down.
    restarted: float
    # The supplier of the part that is fitted now.
    supplier: str


class _Life(NamedTuple):
    ends_at_age: float
    reason: str
    supplier: str


def history(machine: MachineSpec, seed: str, pace: Pace, *, ends_down: bool) -> Iterator[Renewal]:
    """A machine's renewals in order, with instants in hours from the present."""
    start, end = machine.observed_since, machine.ran_until
    for source, reason, at, restarted, supplier in _unfold(machine, seed, pace.estimate):
        if at / (end - start) >= pace.speed:
            break
        at, restarted = start + at / pace.speed, start + restarted / pace.speed
        yield Renewal(source, reason, at, restarted if restarted < end else (at + end) / 2, supplier)
    if ends_down:
        broken = next(source for source in machine.sources if isinstance(source, Repairable))
        yield Renewal(broken, FAILURE, end, math.inf, "")


def failure_speeds(machine: MachineSpec, seed: str, estimate: float) -> Iterator[float]:
    """For each failure in turn, the speed above which it falls within the machine's history."""
    span = machine.ran_until - machine.observed_since
    return (renewal.at / span for renewal in _unfold(machine, seed, estimate) if renewal.reason == FAILURE)


def scatter(random: Random, mean: float, spread: float) -> float:
    return mean * random.lognormvariate(-(spread**2) / 2, spread)


def _unfold(machine: MachineSpec, seed: str, estimate: float) -> Iterator[Renewal]:
    """Renewals without end, in calendar hours from the start of observation, at the catalogue's speed."""
    random, sources = Random(f"{seed}/{machine.code}"), machine.sources
    running_share = machine.kind.hours_per_week / HOURS_IN_A_WEEK
    # A plant that is slowed down fails less often, but its repairs take no longer.
    downtime_factor = machine.downtime_factor * min(estimate, 1)

    lives = [(_draw_life(source, 0, random, estimate), index) for index, source in enumerate(sources)]
    for life, index in lives:
        yield Renewal(sources[index], FIRST_FITTING, 0, 0, life.supplier)
    heapq.heapify(lives)
    hours_down = 0.0
    while not machine.never_fails:
        (age, reason, _), index = lives[0]
        source, at = sources[index], age / running_share + hours_down
        downtime = scatter(random, source.downtime * downtime_factor, DOWNTIME_SPREAD) if reason == FAILURE else 0
        hours_down += downtime
        life = _draw_life(source, age, random, estimate)
        heapq.heapreplace(lives, (life, index))
        yield Renewal(source, reason, at, at + downtime, life.supplier)


def _draw_life(source: Source, age: float, random: Random, estimate: float) -> _Life:
    """The life that begins when the machine has run for `age` hours."""
    if isinstance(source, Fitted):
        return _draw_part_life(source.part, age, random)
    shape, scale = source.law
    if isinstance(source, Worsening):
        # If a worsening component were sped up like the rest, its failures would grow by a power and crowd out all
        # others.
        scale *= estimate ** (1 - 1 / shape)
        return _Life(scale * ((age / scale) ** shape + random.expovariate(1)) ** (1 / shape), FAILURE, "")
    return _Life(age + random.weibullvariate(scale, shape), FAILURE, "")


def _draw_part_life(part: PartSpec, age: float, random: Random) -> _Life:
    supplier = random.choice(list(part.laws))
    shape, scale = part.laws[supplier]
    endings = [(random.weibullvariate(scale, shape), FAILURE)]
    if part.preventive_age:
        endings.append((part.preventive_age * random.uniform(0.95, 1.05), PREVENTIVE))
    if random.random() < part.early_removals:
        endings.append((random.uniform(0, scale), OTHER))
    hours, reason = min(endings)
    return _Life(age + hours, reason, supplier)
