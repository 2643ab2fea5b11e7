"""The documents of one machine."""

from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any

from django.db.models import Count, Q, Sum
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from cmms.core.access import PLANNERS
from cmms.core.display import exact, hours, money
from cmms.core.printing import Facts, Grid, Text
from equipment import operation
from equipment.models import Equipment
from equipment.whereabouts import stay_at
from workorders.documents import parties
from workorders.documents.base import Document, Paper
from workorders.documents.content import entry, facts, grid, text, total
from workorders.documents.sources import Fields, Rows
from workorders.models import WorkKind, WorkOrder
from workorders.models.terms import DONE, DocumentName

LATEST_REPAIRS = 8

# Higher apps add to the equipment summary here. Each gives a machine's blocks.
summary_sections: list[Callable[[Equipment], Iterator[Any]]] = []


def _stop_hours(order: WorkOrder) -> float:
    return (order.restarted_at - order.stopped_at).total_seconds() / 3600 if order.restarted_at else 0


def _day(instant: Any) -> str:
    return date_format(timezone.localdate(instant))


def _hours_down(paper: Paper) -> float:
    """Failures and planned stops within the period. Where they overlap, the time counts once."""
    spells = [
        *paper.subject.failures.filter(Q(ongoing=True) | Q(restored_at__isnull=False)).values_list(
            "occurred_at", "restored_at"
        ),
        *paper.subject.work_orders.filter(failure=None)
        .exclude(stopped_at=None)
        .values_list("stopped_at", "restarted_at"),
    ]
    reached, end = (operation.to_hours(edge) for edge in paper.span)
    down = 0.0
    for stopped, restarted in sorted(spells, key=lambda spell: spell[0]):
        until = min(operation.to_hours(restarted or timezone.now().replace(minute=0, second=0, microsecond=0)), end)
        down += max(until - max(operation.to_hours(stopped), reached), 0)
        reached = max(reached, until)
    return down


def _parts_without_order(movements: Any) -> Decimal:
    return -round(total(movements.filter(order=None), "value"), 2)


def _locations(machine: Equipment, start: datetime, end: datetime) -> str:
    """Where the machine was in a period, with the day of each move."""
    left = machine.stays.filter(until__gt=start, until__lt=end).select_related("location").reverse()
    stays = [*left, stay_at(machine, end - timedelta(microseconds=1))]
    wording, nowhere = gettext("%(place)s until %(day)s"), gettext("No location")
    earlier = [
        wording % {"place": text(stay, "location") or nowhere, "day": _day(stay.until)}
        for stay, then in zip(left, stays[1:], strict=True)
        if stay.location_id != then.location_id
    ]
    return "; ".join(filter(None, [*earlier, text(stays[-1], "location")]))


def activity_record(paper: Paper) -> Iterator[Any]:
    machine, (start, end) = paper.subject, paper.span
    work = machine.work_orders.filter(completed_at__gte=start, completed_at__lt=end).order_by("completed_at")
    unordered = machine.failures.filter(order=None, occurred_at__gte=start, occurred_at__lt=end).reverse()
    named = [(gettext("Location"), _locations(machine, start, end)), (gettext("Serial number"), machine.serial_number)]
    yield facts("", machine, "equipment_type", more=named)
    columns: dict[Any, float] = {
        (gettext("Completed"), lambda order: _day(order.completed_at)): 1.5,
        "reference": 1.2,
        "title": 4,
        "kind": 2,
        "labour_hours": 1,
        (gettext("Downtime"), lambda order: order.restarted_at and hours(_stop_hours(order))): 1.3,
        "cost": 1.8,
    }
    source = Rows(
        WorkOrder,
        given={"equipment": machine},
        names=("title", "kind", "completed_at", "stopped_at", "restarted_at", "material_cost", "other_cost"),
        required=("completed_at",),
        roles=PLANNERS,
        may_remove=False,
    )
    yield grid(gettext("Work"), work, columns, numeric=[5], source=source)
    if unordered.exists():
        downtime = (gettext("Downtime"), lambda failure: failure.restored_at and hours(failure.downtime_hours))
        columns = {"occurred_at": 2.2, "description": 6.5, "repair_hours": 1, downtime: 1.3, "cost": 1.8}
        yield grid(gettext("Failures without a work order"), unordered, columns, numeric=[3])
    loose = _parts_without_order(machine.movements.filter(moved_at__gte=start, moved_at__lt=end))
    yield Facts(
        gettext("Totals"),
        [
            (gettext("Labour hours"), exact(total(work, "labour_hours") + total(unordered, "repair_hours"))),
            (gettext("Downtime"), hours(_hours_down(paper))),
            *([(gettext("Parts issued without a work order"), money(loose))] if loose else []),
            (gettext("Cost"), money(total(work, "cost") + total(unordered, "cost") + loose)),
        ],
    )


def equipment_summary(paper: Paper) -> Iterator[Any]:
    machine = paper.subject
    work, unordered = machine.work_orders.filter(status__in=DONE), machine.failures.filter(order=None)
    identity = ("equipment_type", "location", "parent", "criticality", "supplier", "serial_number", "manufacture_year")
    names = (*identity, "commissioned_at", "hours_per_week", "purchase_cost")
    yield facts(gettext("Identity"), machine, *names, source=Fields(machine, names))
    components = ", ".join(component.name for component in machine.equipment_type.components.all())
    technical = (
        machine.equipment_type.description,
        machine.notes,
        components and gettext("Components: %s") % components,
    )
    yield Text(gettext("Technical data"), "\n".join(filter(None, technical)), Fields(machine, ("notes",)))
    for section in summary_sections:
        yield from section(machine)
    by_kind = work.order_by("kind").values_list("kind").annotate(Count("pk"), Sum("labour_hours"), Sum("cost"))
    rows = [(WorkKind(kind).label, *sums) for kind, *sums in by_kind]
    if count := unordered.count():
        label = gettext("Failures without a work order")
        rows.append((label, count, total(unordered, "repair_hours"), total(unordered, "cost")))
    if loose := _parts_without_order(machine.movements):
        rows.append((gettext("Parts issued without a work order"), 0, 0, loose))
    rows.append((gettext("Total"), *(sum(row[column] for row in rows) for column in (1, 2, 3))))
    yield Grid(
        gettext("Costs so far"),
        [gettext("Kind"), gettext("Jobs"), gettext("Labour hours"), gettext("Cost")],
        [[str(kind), exact(jobs), exact(round(worked, 2)), money(round(cost, 2))] for kind, jobs, worked, cost in rows],
        widths=(4, 1, 1.5, 2),
        numeric=(1, 2, 3),
    )
    repairs = work.filter(~Q(repair_class="") | Q(failure__isnull=False)).order_by("-completed_at")
    latest = repairs.filter(pk__in=list(repairs.values_list("pk", flat=True)[:LATEST_REPAIRS]))
    completed = (gettext("Completed"), lambda order: _day(order.completed_at))
    columns: dict[Any, float] = {completed: 1.6, "reference": 1.3, "title": 4, "repair_class": 2, "cost": 2}
    yield grid(gettext("Latest repairs"), latest, columns)


DOCUMENTS = (
    Document(
        DocumentName.ACTIVITY,
        _("A machine's work over a period, with hours, downtime and cost."),
        Equipment,
        activity_record,
        (parties.AUTHOR,),
        lambda paper: [entry(paper, gettext("Add work"), WorkOrder, "add", equipment=paper.subject.code)],
        has_period=True,
    ),
    Document(
        DocumentName.SUMMARY,
        _("Identity, technical data, repairs, costs and indicators on one sheet."),
        Equipment,
        equipment_summary,
        (parties.AUTHOR,),
        lambda paper: [entry(paper, gettext("Machine"), Equipment, "edit", paper.subject.pk)],
        drifting=lambda paper: {str(block.title) for section in summary_sections for block in section(paper.subject)},
    ),
)
