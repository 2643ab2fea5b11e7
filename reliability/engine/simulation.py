"""A seeded Monte Carlo simulation of a system of blocks, with crews and spares."""

import heapq
import math
from collections import Counter, deque
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any

import numpy as np

from .blocks import System, SystemAvailability, UnitKind
from .life import Life

FAILURE, REPAIRED, DELIVERED = range(3)
REPORT_EVERY = 20_000


def expected_events(system: System, horizon: float, runs: int) -> float:
    """Estimate a simulation's work in events. A very skewed law fails more often than its mean says."""
    cycles = (
        horizon / (float(kind.life.mean_uptime(horizon)) + float(kind.repair.mean_uptime(horizon)))
        for kind in system.units
    )
    return runs * sum(2 + 2 * unit_cycles for unit_cycles in cycles) * (1 + len(system.units) / 20)


def _draws(law: Life, random: np.random.Generator) -> Iterator[float]:
    while True:
        yield from law.age_at(random.exponential(size=512)).tolist()


class _Run:
    """One simulated run. Units start new, and repairs are first come, first served once their part is there."""

    def __init__(self, system: System, draws: dict[UnitKind, tuple[Iterator[float], Iterator[float]]]) -> None:
        self.system, self.draws, self.now = system, draws, 0.0
        self.is_up, self.free_crews = [True] * len(system.units), system.crews or len(system.units)
        self.events: list[tuple[float, int, int]] = []
        self.queue: deque[int] = deque()
        self.shelves = {kind: kind.spares or 0 for kind in system.kinds}
        self.without_part: dict[UnitKind, deque[int]] = {kind: deque() for kind in system.kinds}
        groups: Any = list(system.top.standby_groups())
        self.group_of = {unit: group for group in groups for unit in group.members}
        self.resting = {group: deque(group.members[group.needed :]) for group in groups}
        for unit in range(len(system.units)):
            if unit not in self.resting.get(self.group_of.get(unit), ()):
                self._start(unit)

    def _start(self, unit: int) -> None:
        heapq.heappush(self.events, (self.now + next(self.draws[self.system.units[unit]][0]), FAILURE, unit))

    def step(self) -> None:
        self.now, event, unit = heapq.heappop(self.events)
        (self._fail, self._restore, self._deliver)[event](unit, self.system.units[unit])
        while self.queue and self.free_crews:
            unit, self.free_crews = self.queue.popleft(), self.free_crews - 1
            heapq.heappush(self.events, (self.now + next(self.draws[self.system.units[unit]][1]), REPAIRED, unit))

    def _fail(self, unit: int, kind: UnitKind) -> None:
        self.is_up[unit] = False
        if waiting := self.resting.get(self.group_of.get(unit)):
            self._start(waiting.popleft())
        if kind.spares is not None:
            heapq.heappush(self.events, (self.now + kind.lead_time, DELIVERED, unit))
            self.shelves[kind] -= 1
        (self.queue if self.shelves[kind] >= 0 else self.without_part[kind]).append(unit)

    def _restore(self, unit: int, kind: UnitKind) -> None:
        self.is_up[unit], self.free_crews, group = True, self.free_crews + 1, self.group_of.get(unit)
        if group and sum(self.is_up[member] for member in group.members) > group.needed:
            self.resting[group].append(unit)
        else:
            self._start(unit)

    def _deliver(self, unit: int, kind: UnitKind) -> None:
        self.shelves[kind] += 1
        if self.without_part[kind]:
            self.queue.append(self.without_part[kind].popleft())


def simulate(
    system: System, horizon: float, runs: int, seed: int, confidence: float, on_progress: Callable[[float], None]
) -> SystemAvailability:
    """The mean availability from 0 to the horizon. `on_progress` gets the share done, and may raise to stop it."""
    from scipy.special import stdtrit

    random = np.random.default_rng(seed)
    draws = {kind: (_draws(kind.life, random), _draws(kind.repair, random)) for kind in system.kinds}

    @lru_cache(maxsize=100_000)
    def blamed(is_up: tuple[bool, ...]) -> list[str] | None:
        return None if system.top.works(is_up) else [kind.name for kind in system.to_blame(is_up)]

    down, stops, steps, losses = np.zeros(runs), 0, 0, Counter[str]()
    for index in range(runs):
        run, culprits = _Run(system, draws), None
        while True:
            if culprits is not None:
                down[index] += (span := min(run.events[0][0], horizon) - run.now)
                losses.update(dict.fromkeys(culprits, span))
            if run.events[0][0] >= horizon:
                break
            run.step()
            was_working, culprits, steps = culprits is None, blamed(tuple(run.is_up)), steps + 1
            stops += was_working and culprits is not None
            if not steps % REPORT_EVERY:
                on_progress((index + run.now / horizon) / runs)
    shares = 1 - down / horizon
    mean, margin = (
        float(shares.mean()),
        float(stdtrit(runs - 1, (1 + confidence) / 2) * shares.std(ddof=1)) / math.sqrt(runs),
    )
    lost = {kind.name: losses[kind.name] / (runs * horizon) for kind in system.kinds}
    return SystemAvailability(mean, lost, (max(mean - margin, 0), min(mean + margin, 1)), stops / runs)
