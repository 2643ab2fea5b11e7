"""Due dates on the pages of plans and machines."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date
from heapq import merge
from itertools import groupby, islice
from typing import Any
from urllib.parse import urlencode

from django.core.paginator import Paginator
from django.db.models import Q
from django.utils.html import format_html
from django.utils.translation import gettext as _

from cmms.core import registry
from cmms.core.http import SignedInRequest
from cmms.core.paging import PAGE_SIZE
from equipment.models import Equipment
from workorders import tables
from workorders.models import Plan, Status, WorkOrder
from workorders.recurrence import NEVER
from workorders.scheduling import Schedule, cycles, load, nesting, wording
from workorders.scheduling.forecasting import coming_visits
from workorders.scheduling.nests import Nests

COMING_DATES = 8
LATEST_ORDERS = 5
DAYS_SEARCHED_FOR_EACH = 12


def coming_dates(schedules: Iterable[Schedule], count: int) -> list[date]:
    """The next days on which any of the schedules is due."""
    return [day for day, _alike in islice(groupby(merge(*(schedule.dates() for schedule in schedules))), count)]


class Outlook:
    """One plan on some machines, beside the larger plans whose orders may stand for its own."""

    def __init__(self, plan: Plan, machines: Any) -> None:
        self.plan, self.nests = plan, Nests()
        self.larger = list(Plan.objects.filter(pk__in=self.nests.around(plan.pk)))
        self.schedules = list(load([plan, *self.larger], machines))
        self.of_plan = [schedule for schedule in self.schedules if schedule.plan == plan]

    def dates(self, count: int) -> list[date]:
        """The next days on which the plan has, or will have, an order of its own."""
        if not self.larger:
            return coming_dates(self.of_plan, count)
        ordered = sorted(_next_date(schedule) for schedule in self.of_plan if schedule.open)
        by_day = groupby(coming_visits(self.schedules, self.nests, date.min, NEVER), key=lambda visit: visit.due_on)
        # The larger plans may stand for every one of its dates, so the search has an end.
        searched = islice(by_day, DAYS_SEARCHED_FOR_EACH * count)
        expected = (day for day, visits in searched if any(visit.plan == self.plan for visit in visits))
        return [day for day, _alike in islice(groupby(merge(ordered, expected)), count)]


def _standings(schedules: Sequence[Schedule], nests: Nests) -> Callable[[Schedule], str]:
    """A function that gives a schedule's next date in words. An included service shows the larger one's."""
    hosts: dict[tuple[int, int], Schedule] = {}
    for services in nesting.by_machine(schedules, nests):
        hosts |= {(pk, host.schedule.machine.pk): host.schedule for pk, host in nesting.hosts(services).items()}

    def standing(schedule: Schedule) -> str:
        if (host := hosts.get(schedule.pair)) is None:
            return wording.standing(schedule)
        return format_html("{} <small>{}</small>", wording.standing(host), _("Within %s") % host.plan.code)

    return standing


def schedule(request: SignedInRequest, plan: Plan) -> dict[str, Any]:
    outlook = Outlook(plan, Equipment.objects.visible_to(request.user))
    found, standing = sorted(outlook.of_plan, key=_next_date), _standings(outlook.schedules, outlook.nests)
    page = Paginator(found, PAGE_SIZE).get_page(request.GET.get("page"))
    latest = WorkOrder.objects.visible_to(request.user).filter(plan=plan).select_related("equipment")
    return {
        "rule": wording.rule(plan),
        "may_do_now": _may_do_now(request),
        "page": page,
        "rows": [(row, standing(row), cycles.progress(row)) for row in page],
        "coming": outlook.dates(COMING_DATES),
        "larger": Plan.objects.visible_to(request.user).filter(pk__in=[larger.pk for larger in outlook.larger]),
        "may_place": registry.kind_of(Plan).allows(request.user, "change"),
        "orders": [(order, tables.badge(Status, order.status)) for order in latest.order_by("-pk")[:LATEST_ORDERS]],
    }


def plans_of(request: SignedInRequest, machine: Equipment) -> dict[str, Any]:
    kind = registry.kind_of(Plan)
    plans = kind.queryset(request.user).filter(Q(equipment=machine) | Q(equipment_type=machine.equipment_type_id))
    found = sorted(load(plans, Equipment.objects.filter(pk=machine.pk)), key=_next_date)
    standing = _standings(found, Nests())
    add_url = f"{kind.url('add')}?{urlencode({'equipment': machine.code})}"
    return {
        "rows": [(row, wording.how_often(row.plan), standing(row)) for row in found],
        "cycles": [(row, progress) for row in found if (progress := cycles.progress(row))],
        "may_do_now": _may_do_now(request),
        "add_url": add_url if kind.allows(request.user, "add") else "",
    }


def _may_do_now(request: SignedInRequest) -> bool:
    return request.user.role in registry.kind_of(Plan).action_roles()["do-now"]


def _next_date(schedule: Schedule) -> date:
    return next(schedule.dates(), date.max)
