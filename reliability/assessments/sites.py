"""The sites that a population's machines are compared by."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cached_property

from cmms.core.models import Location
from equipment import whereabouts
from equipment.models import Equipment
from equipment.operation import to_hours
from equipment.whereabouts import Span

# By machine that has moved: until when, on the scale of `to_hours`, it was at which site, oldest first.
EarlierSites = Mapping[int, Sequence[tuple[float, int]]]


class Sites:
    """Reads the tree of locations and the machines' moves once. Given the `machines`, it reads only their branches."""

    def __init__(self, machines: Collection[Equipment] | None = None) -> None:
        self.machines = machines

    @cached_property
    def locations(self) -> dict[int, Location]:
        named = Location.objects.only("code", "name", "parent").order_by()
        if self.machines is None:
            return named.in_bulk()
        found: dict[int, Location] = {}
        wanted = self._places(self.machines)
        while level := named.in_bulk(wanted - found.keys() - {None}):
            found |= level
            wanted = {location.parent_id for location in level.values()}
        return found

    def _places(self, machines: Collection[Equipment]) -> set[int | None]:
        """Where the machines are, and have been."""
        earlier = (span.location_id for machine in machines for span in self._spans.get(machine.pk, ()))
        return {*(machine.location_id for machine in machines), *earlier}

    @cached_property
    def _spans(self) -> dict[int, list[Span]]:
        return whereabouts.spans()

    def of(self, machines: Iterable[Equipment]) -> dict[int, int]:
        """By machine, its location at the highest level at which the machines differ, or 0 if it has none there."""
        machines = list(machines)
        sites = self._of_locations(machines)
        return {machine.pk: sites[machine.location_id] for machine in machines}

    def earlier(self, machines: Iterable[Equipment]) -> EarlierSites:
        machines = list(machines)
        sites = self._of_locations(machines)
        return {
            machine.pk: [(to_hours(span.until), sites[span.location_id]) for span in spans[:-1]]
            for machine in machines
            if (spans := self._spans.get(machine.pk))
        }

    def _of_locations(self, machines: list[Equipment]) -> dict[int | None, int]:
        paths = {place: self._path(place) for place in self._places(machines)}
        for depth in range(max(map(len, paths.values()), default=0)):
            sites = {pk: path[depth] if depth < len(path) else 0 for pk, path in paths.items()}
            if len(set(sites.values()) - {0}) > 1:
                return sites
        return dict.fromkeys(paths, 0)

    def _path(self, location_id: int | None) -> list[int]:
        """From the root down."""
        path: list[int] = []
        while location_id and location_id in self.locations:
            path.append(location_id)
            location_id = self.locations[location_id].parent_id
        return path[::-1]
