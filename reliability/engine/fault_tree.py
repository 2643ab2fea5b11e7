"""The exact probability of a fault tree's top event, with its minimal cut sets and the importance of each event."""

import heapq
import sys
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from .diagrams import FALSE, TRUE, Diagram
from .errors import BadData, gettext_noop

MOST_EVENTS = MOST_GATES = 400
CUT_SETS_LISTED = 50
# The diagram recurses twice for each event, in two functions at once.
sys.setrecursionlimit(max(sys.getrecursionlimit(), 8 * MOST_EVENTS))


class Gate(NamedTuple):
    needed: int
    inputs: Sequence[str]


@dataclass(frozen=True)
class CutSet:
    events: list[str]
    probability: float


@dataclass(frozen=True)
class Importance:
    """`birnbaum` is the rise of the top's probability with the event's. `criticality` is the share that it causes."""

    event: str
    probability: float
    birnbaum: float
    criticality: float


@dataclass(frozen=True)
class SolvedTree:
    """`cut_sets` holds the 50 most probable."""

    top: str
    probability: float
    cut_set_count: int
    cut_sets: list[CutSet]
    importance: list[Importance]


def walk(top: str, gates: Mapping[str, Gate], events: Mapping[str, float]) -> tuple[list[str], list[str]]:
    """The events in the order met, which keeps the diagram small, and the gates with their inputs before them."""
    met, done, path = dict[str, None](), dict[str, None](), list[str]()

    def visit(name: str) -> None:
        if name in path:
            cycle = " > ".join([*path[path.index(name) :], name])
            raise BadData("The tree has a cycle: %(cycle)s.", "cycle", cycle=cycle)
        if (name in gates) == (name in events):
            both = gettext_noop("“%(name)s”, under “%(gate)s”, is both a gate and an event.")
            neither = gettext_noop("“%(name)s”, under “%(gate)s”, is no gate, and has no probability.")
            raise BadData(both if name in gates else neither, "unknown-name", name=name, gate=path[-1] if path else top)
        if name in events:
            met[name] = None
        elif name not in done:
            if not 1 <= gates[name].needed <= len(gates[name].inputs):
                raise BadData("The gate “%(name)s” needs more inputs than it has.", "bad-gate", name=name)
            path.append(name)
            for child in sorted(gates[name].inputs, key=lambda child: child in gates):
                visit(child)
            done[path.pop()] = None

    visit(top)
    order = list(met), list(done)
    for name in gates:
        visit(name)  # A cycle is an error even where the top does not reach it.
    return order


def solve_tree(top: str, gates: Mapping[str, Gate], events: Mapping[str, float]) -> SolvedTree:
    """Solve a fault tree exactly. Events are independent, and one may stand under several gates."""
    if len(events) > MOST_EVENTS or len(gates) > MOST_GATES:
        raise BadData(
            "A tree can have %(events)s events and %(gates)s gates.", "past-limit", events=MOST_EVENTS, gates=MOST_GATES
        )
    names, ordered_gates = walk(top, gates, events)
    diagram, chances = Diagram(len(names)), [events[name] for name in names]
    nodes = {name: diagram.variable(index) for index, name in enumerate(names)}
    for name in ordered_gates:
        nodes[name] = diagram.at_least(gates[name].needed, [nodes[child] for child in gates[name].inputs])
    probability, slopes = _probability(diagram, nodes[top], chances)
    importance = (
        Importance(name, chance, slope, chance * slope / probability if probability else 0.0)
        for name, chance, slope in zip(names, chances, slopes, strict=True)
    )
    count, likeliest = _cut_sets(diagram, diagram.minimal_sets(nodes[top]), chances)
    cut_sets = [CutSet([names[index] for index in members], chance) for chance, members in likeliest]
    return SolvedTree(top, probability, count, cut_sets, sorted(importance, key=lambda event: -event.criticality))


def _probability(diagram: Diagram, root: int, chances: list[float]) -> tuple[float, list[float]]:
    """The top event's probability, and its derivative in each event's probability."""
    inner, true = list(diagram.below(root)), {FALSE: 0.0, TRUE: 1.0}
    for node, variable, low, high in inner:
        true[node] = (1 - chances[variable]) * true[low] + chances[variable] * true[high]
    reached, slopes = defaultdict(float, {root: 1.0}), [0.0] * len(chances)
    for node, variable, low, high in reversed(inner):
        slopes[variable] += reached[node] * (true[high] - true[low])
        reached[low] += reached[node] * (1 - chances[variable])
        reached[high] += reached[node] * chances[variable]
    return true[root], slopes


def _cut_sets(diagram: Diagram, family: int, chances: list[float]) -> tuple[int, list[tuple[float, tuple[int, ...]]]]:
    """Count the cut sets without listing them, as there may be billions, and find the likeliest, best first."""
    counts, best = {FALSE: 0, TRUE: 1}, {FALSE: 0.0, TRUE: 1.0}
    for node, variable, without, within in diagram.below(family):
        counts[node], best[node] = (
            counts[without] + counts[within],
            max(best[without], chances[variable] * best[within]),
        )
    found: list[tuple[float, tuple[int, ...]]] = []
    waiting: list[tuple[float, int, float, tuple[int, ...]]] = [(-best[family], family, 1.0, ())]
    while waiting and len(found) < CUT_SETS_LISTED:
        _bound, node, chance, members = heapq.heappop(waiting)
        while node > TRUE:
            variable, without, within = diagram.nodes[node]
            taken, left = (within, chance * chances[variable], (*members, variable)), (without, chance, members)
            first, other = (left, taken) if best[without] > chances[variable] * best[within] else (taken, left)
            if other[0] != FALSE:
                heapq.heappush(waiting, (-other[1] * best[other[0]], *other))
            node, chance, members = first
        found.append((chance, members))
    return counts[family], found
