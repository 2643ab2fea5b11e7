"""The sites that a population's machines are compared by."""

from collections.abc import Iterable
from functools import cached_property

from cmms.core.models import Location
from equipment.models import Equipment


class Sites:
    """Reads the tree of locations once."""

    @cached_property
    def locations(self) -> dict[int, Location]:
        return Location.objects.only("code", "name", "parent").in_bulk()

    def of(self, machines: Iterable[Equipment]) -> dict[int, int]:
        """By machine, its location at the highest level at which the machines differ, or 0 if it has none there."""
        paths = {machine.pk: self._path(machine.location_id) for machine in machines}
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
