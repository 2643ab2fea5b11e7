"""A system of series, parallel, k-of-n and standby blocks, and its long-run availability by a Markov model."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .errors import BadData
from .life import Life
from .markov import steady_state

MOST_MARKOV_UNITS = 9


@dataclass(frozen=True, eq=False)
class UnitKind:
    """Units that are alike, and share their spares. Without `spares`, no repair waits for a part."""

    name: str
    life: Life
    repair: Life
    spares: int | None = None
    lead_time: float = 0.0


@dataclass(frozen=True, eq=False)
class Group:
    """A group of blocks that works while `needed` members do. A member is a group, or the index of a unit."""

    needed: int
    members: Sequence["Group | int"]
    # Only `needed` of its units run, and the others do not age.
    is_standby: bool = False

    def works(self, is_up: Sequence[bool]) -> bool:
        return (
            sum(is_up[member] if isinstance(member, int) else member.works(is_up) for member in self.members)
            >= self.needed
        )

    def chance(self, up: Sequence[float]) -> float:
        """The probability that the group works, if its units are independent."""
        counts: Any = np.ones(1)
        for member in self.members:
            working = up[member] if isinstance(member, int) else member.chance(up)
            counts = np.convolve(counts, [1 - working, working])
        return float(counts[self.needed :].sum())

    def standby_groups(self) -> Iterator["Group"]:
        yield from [self] * self.is_standby
        for member in self.members:
            yield from () if isinstance(member, int) else member.standby_groups()


@dataclass(frozen=True, eq=False)
class System:
    """A block diagram. Units age even while the system is stopped. Without `crews`, no repair waits for people."""

    top: Group
    units: Sequence[UnitKind]
    crews: int | None = None

    @cached_property
    def kinds(self) -> list[UnitKind]:
        return list(dict.fromkeys(self.units))

    def to_blame(self, is_up: Sequence[bool]) -> Iterator[UnitKind]:
        """The kinds of unit to blame for a stopped system: each one without whose failures it would work."""
        for kind in {kind for kind, up in zip(self.units, is_up, strict=True) if not up}:
            if self.top.works([up or other is kind for other, up in zip(self.units, is_up, strict=True)]):
                yield kind


@dataclass(frozen=True)
class SystemAvailability:
    availability: float
    # By kind of unit, the availability that it would add by never failing.
    losses: dict[str, float]
    bounds: tuple[float, float] | None = None
    stops: float | None = None


def markov_availability(system: System) -> SystemAvailability:
    """Long-run availability by a Markov model. Laws count by their means, and failed units share the crews' time."""
    if any(kind.spares is not None for kind in system.kinds):
        raise BadData("The Markov model has no spares. Choose the simulation.", "bad-method")
    if (system.crews or len(system.units)) >= len(system.units) and not any(system.top.standby_groups()):
        return _independent(system)
    if len(system.units) > MOST_MARKOV_UNITS:
        raise BadData(
            "With standby or too few crews the Markov model takes %(most)s units. Choose the simulation.",
            "past-limit",
            most=MOST_MARKOV_UNITS,
        )
    states = [[not state >> unit & 1 for unit in range(len(system.units))] for state in range(2 ** len(system.units))]
    shares = steady_state(_rates(system, states))
    if shares is None:
        raise BadData("The rates are too far apart to compute with.", "past-limit")
    losses, available = dict.fromkeys((kind.name for kind in system.kinds), 0.0), 0.0
    for is_up, share in zip(states, shares.tolist(), strict=True):
        available += share * (works := system.top.works(is_up))
        for kind in () if works else system.to_blame(is_up):
            losses[kind.name] += share
    return SystemAvailability(available, losses)


def _independent(system: System) -> SystemAvailability:
    shares = {kind: kind.life.mean / (kind.life.mean + kind.repair.mean) for kind in system.kinds}

    def chance(perfect: UnitKind | None) -> float:
        return system.top.chance([1.0 if kind is perfect else shares[kind] for kind in system.units])

    available = chance(None)
    return SystemAvailability(available, {kind.name: max(chance(kind) - available, 0) for kind in system.kinds})


def _rates(system: System, states: list[list[bool]]) -> Any:
    rates, standby = np.zeros((len(states), len(states))), list(system.top.standby_groups())
    means = [(kind.life.mean, kind.repair.mean) for kind in system.units]
    for state, is_up in enumerate(states):
        groups: Any = standby
        resting = {
            unit for group in groups for unit in [member for member in group.members if is_up[member]][group.needed :]
        }
        attention = min(1, (system.crews or len(is_up)) / max(is_up.count(False), 1))
        for unit, (life, repair) in enumerate(means):
            rates[state, state ^ 1 << unit] = (unit not in resting) / life if is_up[unit] else attention / repair
    return rates
