"""The graph of which plans include which."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from workorders.models import Plan


class Nests:
    """The links of `Plan.includes`, by id, read in one query."""

    def __init__(self) -> None:
        self.direct: dict[int, set[int]] = defaultdict(set)
        self.larger: dict[int, set[int]] = defaultdict(set)
        self.neighbours: dict[int, set[int]] = defaultdict(set)
        for larger, smaller in Plan.includes.through.objects.values_list("from_plan", "to_plan"):
            self.direct[larger].add(smaller)
            self.larger[smaller].add(larger)
            self.neighbours[larger].add(smaller)
            self.neighbours[smaller].add(larger)

    def __contains__(self, plan_id: object) -> bool:
        return plan_id in self.neighbours

    def within(self, plan_id: int) -> set[int]:
        """The plans that it includes, directly or through others."""
        return _reached(plan_id, self.direct) - {plan_id}

    def around(self, plan_id: int) -> set[int]:
        """The plans that include it, directly or through others."""
        return _reached(plan_id, self.larger) - {plan_id}

    def family(self, plan_id: int) -> set[int]:
        """The plan and all that are linked to it either way. Their dates depend on each other."""
        return _reached(plan_id, self.neighbours)

    def families(self, plan_ids: Iterable[int]) -> Iterator[list[int]]:
        seen: set[int] = set()
        for plan_id in plan_ids:
            if plan_id not in seen:
                seen |= (family := self.family(plan_id))
                yield sorted(family)

    def with_relatives(self, plan_ids: Iterable[int]) -> list[int]:
        return [plan_id for family in self.families(plan_ids) for plan_id in family]


def _reached(start: int, links: dict[int, set[int]]) -> set[int]:
    found, waiting = {start}, [start]
    while waiting:
        new = links.get(waiting.pop(), set()) - found
        found |= new
        waiting += new
    return found
