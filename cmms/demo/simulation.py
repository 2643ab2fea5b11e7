"""The histories of one quarry, at the catalogue's own pace or at the one that gives an exact number of failures."""

import heapq
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from random import Random

from cmms.demo.catalogue.layout import MACHINES, first_machines
from cmms.demo.catalogue.specs import MachineSpec
from cmms.demo.history import Pace, Renewal, failure_speeds, history

# Only a first guess at the pace rests on this.
USUAL_FAILURES_OF_A_MACHINE = 50


@dataclass(frozen=True)
class Simulation:
    machines: Sequence[MachineSpec]
    seed: str
    pace: Pace
    down_now: frozenset[str]

    def history(self, machine: MachineSpec) -> Iterator[Renewal]:
        return history(machine, self.seed, self.pace, ends_down=machine.code in self.down_now)

    def random(self, subject: str) -> Random:
        """A separate random stream for one subject, so that adding a subject leaves the others' records as they are."""
        return Random(f"{self.seed}/{subject}")


def true_to_catalogue(seed: str) -> Simulation:
    return Simulation(MACHINES, seed, Pace(), frozenset(_down_now(MACHINES)))


def sized(machine_count: int, failure_count: int, seed: int) -> Iterator[Simulation]:
    """As many quarries as the machines fill, which share the failures in proportion."""
    for first in range(0, machine_count, len(MACHINES)):
        last = min(first + len(MACHINES), machine_count)
        share = failure_count * last // machine_count - failure_count * first // machine_count
        yield _with_failures(first_machines(last - first), share, f"{seed}/{first}")


def _with_failures(machines: Sequence[MachineSpec], count: int, seed: str) -> Simulation:
    down_now = _down_now(machines)[:count]
    drawn = count - len(down_now)
    guess = (drawn + 1) / (USUAL_FAILURES_OF_A_MACHINE * len(machines))
    estimate = _speed_for(machines, drawn, seed, guess)
    pace = Pace(_speed_for(machines, drawn, seed, estimate), estimate)
    return Simulation(machines, seed, pace, frozenset(down_now))


def _speed_for(machines: Sequence[MachineSpec], count: int, seed: str, estimate: float) -> float:
    """Halfway between the speed that lets in the last failure wanted and the one that would let in another."""
    speeds = heapq.merge([0.0], *(failure_speeds(machine, seed, estimate) for machine in machines))
    return sum(islice(speeds, count, count + 2)) / 2


def _down_now(machines: Sequence[MachineSpec]) -> list[str]:
    return [machine.code for machine in machines if machine.down_for_hours]
