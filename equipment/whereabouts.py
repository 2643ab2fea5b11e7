"""Where machines were at a time, and what they were part of, as conditions on dated records.

A record's place is looked up, never stored, so one that is entered late lands where its machine then was. Only the
records of machines that have moved pay for the look-up.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import datetime
from typing import Any, NamedTuple

from django.db.models import BigIntegerField, Exists, OuterRef, Q, Subquery
from django.db.models.functions import Coalesce

from cmms.core.paging import first_of
from equipment.models import Equipment, Stay

# A record's date: the name of its field, or one instant for all. A record without one goes with its machine.
When = str | datetime
MOST_NAMED = 900


class Span(NamedTuple):
    """A time that a machine spent in one location. An end that is None is open."""

    location_id: int | None
    since: datetime | None
    until: datetime | None

    def holds(self, at: datetime) -> bool:
        return (self.since is None or self.since <= at) and (self.until is None or at < self.until)


def placed_in(location_ids: Collection[int], at: When, machine: str = "equipment") -> Q:
    """The records whose machine, reached by this path, was in one of the locations at their date."""
    is_there = Q((f"{machine}__location__in", location_ids))
    arrived = Stay.objects.filter(equipment__location__in=location_ids).exclude(location__in=location_ids)
    left = Stay.objects.filter(location__in=location_ids).exclude(equipment__location__in=location_ids)
    if not (arrived | left).exists():
        return is_there

    def on(machines: Any) -> Q:
        return Q((f"{machine}__in", machines))

    def during(stays: Any) -> Q:
        return on(stays.values("equipment")) & Q(Exists(_covering(stays, at, machine)))

    is_gone, had_not_left = on(left.values("equipment")), Q(Exists(_covering(left, at, machine)))
    # Named, a few machines narrow the records before any join.
    few, has_more = first_of(ever_in(location_ids), MOST_NAMED)
    ever_there = ever_in(location_ids) if has_more else few
    return on(ever_there) & ~during(arrived) & (~is_gone | had_not_left)


def ever_in(location_ids: Collection[int]) -> Any:
    """The ids of the machines that are or were in one of the locations, as a subquery."""
    present = Equipment.objects.filter(location__in=location_ids).order_by().values_list("pk", flat=True)
    # With OR in place of the union, PostgreSQL expects half the plant, and reads every record.
    return present.union(Stay.objects.filter(location__in=location_ids).order_by().values_list("equipment"))


def location_at(at: When, machine: str = "equipment") -> Any:
    """For annotating records: the id of the location that their machine had at their date, or 0 if it had none."""
    ids: Any = BigIntegerField()
    then = _covering(Stay.objects.all(), at, machine).values(place=Coalesce("location", 0, output_field=ids))
    return Coalesce(Subquery(then[:1]), f"{machine}__location", 0, output_field=ids)


def _covering(stays: Any, at: When, machine: str) -> Any:
    instant = OuterRef(at) if isinstance(at, str) else at
    return stays.filter(Q(since=None) | Q(since__lte=instant), equipment=OuterRef(machine), until__gt=instant)


def spans(machines: Any = None) -> dict[int, list[Span]]:
    """For each of the machines that has moved: where it has been, in order, ending with where it is."""
    stays = Stay.objects.all() if machines is None else Stay.objects.filter(equipment__in=machines)
    found: dict[int, list[Span]] = defaultdict(list)
    rows = stays.order_by("until").values_list("equipment", "equipment__location", "location", "since", "until")
    for pk, present, place, since, until in rows:
        found[pk][-1:] = [Span(place, since, until), Span(present, until, None)]
    return dict(found)


def stay_at(machine: Equipment, at: datetime | None) -> Stay | Equipment:
    """What holds the `location` and the `parent` that a machine had at an instant. None stands for now."""
    return (at and machine.stays.filter(until__gt=at).select_related("location").last()) or machine


def part_of(machine_id: int, at: str, machine: str = "equipment") -> Q:
    """The records of a machine, and those of its assemblies at any depth from while they were part of it."""
    always, found = [], Q()
    for pk, since, until in _members(machine_id):
        if since is None and until is None:
            always.append(pk)
            continue
        dated = Q((f"{at}__lt", until)) if until else Q()
        dated &= Q((f"{at}__gte", since)) if since else Q()
        found |= Q((machine, pk)) & (dated if until else dated | Q((at, None)))
    return Q((f"{machine}__in", always)) | found


Member = tuple[int, datetime | None, datetime | None]


def _members(machine_id: int) -> Iterator[Member]:
    level: list[Member] = [(machine_id, None, None)]
    seen = set(level)
    while level:
        yield from level
        fitted = _fitted_to({pk for pk, _since, _until in level})
        below = (
            (pk, max(filter(None, (since, first)), default=None), min(filter(None, (until, last)), default=None))
            for parent, since, until in level
            for pk, first, last in fitted[parent]
        )
        level = [one for one in below if one not in seen and not (one[1] and one[2] and one[2] <= one[1])]
        seen.update(level)


def _fitted_to(parent_ids: Collection[int]) -> dict[int, list[Member]]:
    """By parent: its assemblies, past and present, with the times that they spent in it."""
    last_move = Subquery(Stay.objects.filter(equipment=OuterRef("pk")).values("until")[:1])
    found: dict[int, list[Member]] = defaultdict(list)
    for parent, pk, since in Equipment.objects.filter(parent__in=parent_ids).values_list("parent", "pk", last_move):
        found[parent].append((pk, since, None))
    for stay in Stay.objects.filter(parent__in=parent_ids):
        found[stay.parent_id or 0].append((stay.equipment_id, stay.since, stay.until))
    return found
