"""Binary decision diagrams of monotone functions, with a limit on their work."""

from collections.abc import Iterator, Sequence
from functools import cache

from .errors import BadData

FALSE, TRUE = 0, 1
MOST_STEPS = 1_500_000


class Diagram:
    """A node is a number above those of its two branches. A family of sets uses the same nodes, zero-suppressed."""

    def __init__(self, variables: int) -> None:
        self.nodes = [(variables, FALSE, FALSE), (variables, TRUE, TRUE)]
        self._numbers: dict[tuple[int, int, int], int] = {}
        self._steps = 0
        self.choose, self.minimal_sets, self._without = (
            cache(self._choose),
            cache(self._minimal_sets),
            cache(self._not_above),
        )

    def _node(self, variable: int, low: int, high: int) -> int:
        self._steps += 1
        if self._steps > MOST_STEPS:
            raise BadData("The tree's repeated events are too entangled to solve exactly. Split it.", "past-limit")
        if (number := self._numbers.setdefault((variable, low, high), len(self.nodes))) == len(self.nodes):
            self.nodes.append((variable, low, high))
        return number

    def variable(self, index: int) -> int:
        return self._node(index, FALSE, TRUE)

    def _choose(self, test: int, then: int, otherwise: int) -> int:
        if test <= TRUE or then == otherwise:
            return then if test else otherwise
        if (then, otherwise) == (TRUE, FALSE):
            return test
        (v1, l1, h1), (v2, l2, h2), (v3, l3, h3) = self.nodes[test], self.nodes[then], self.nodes[otherwise]
        top = min(v1, v2, v3)
        low = self.choose(l1 if v1 == top else test, l2 if v2 == top else then, l3 if v3 == top else otherwise)
        high = self.choose(h1 if v1 == top else test, h2 if v2 == top else then, h3 if v3 == top else otherwise)
        number = self._node(top, low, high)
        return low if low == high else number

    def at_least(self, needed: int, inputs: Sequence[int]) -> int:
        """The node that is true when `needed` of the inputs are. An OR gate needs one, and an AND gate all."""
        reached = [TRUE] + [FALSE] * needed
        for seen, node in enumerate(sorted(inputs, key=lambda node: -self.nodes[node][0]), 1):
            for count in range(min(needed, seen), max(needed - len(inputs) + seen, 1) - 1, -1):
                reached[count] = self.choose(node, reached[count - 1], reached[count])
        return reached[needed]

    def _family(self, variable: int, without: int, within: int) -> int:
        number = self._node(variable, without, within)
        return without if within == FALSE else number

    def _minimal_sets(self, function: int) -> int:
        """The minimal cut sets of a function, by Rauzy's algorithm."""
        if function <= TRUE:
            return function
        variable, low, high = self.nodes[function]
        return self._family(variable, self.minimal_sets(low), self._without(self.minimal_sets(high), low))

    def _not_above(self, family: int, function: int) -> int:
        """The sets of a family that do not make a function true."""
        if family <= TRUE or function <= TRUE:
            return FALSE if function == TRUE else family
        (variable, without, within), (tested, low, high) = self.nodes[family], self.nodes[function]
        if tested < variable:
            return self._without(family, low)
        low, high = (low, high) if tested == variable else (function, function)
        return self._family(variable, self._without(without, low), self._without(within, high))

    def below(self, root: int) -> Iterator[tuple[int, int, int, int]]:
        """The inner nodes under a root, branches first, each with its variable and its branches."""
        found, waiting = set(), [root]
        while waiting:
            if (node := waiting.pop()) > TRUE and node not in found:
                found.add(node)
                waiting += self.nodes[node][1:]
        return ((node, *self.nodes[node]) for node in sorted(found))
