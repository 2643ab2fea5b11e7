"""The monthly lubrication sheet, and the lubricant that a month needs."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from itertools import takewhile
from typing import Any

from dateutil.relativedelta import relativedelta
from django.db.models import Case, F, IntegerField, Q, Sum, When
from django.db.models.fields.json import KeyTextTransform
from django.db.models.functions import Cast
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from cmms.core.batches import in_batches
from cmms.core.display import exact
from cmms.core.errors import RuleBroken
from cmms.core.models import User
from cmms.core.printing import Grid, Sheet, Signatures, Text
from inventory.models import Part
from inventory.reordering import with_amounts
from inventory.services.ledger import ZERO
from workorders.models import LubricationOutlook, LubricationPoint, Plan, Step
from workorders.scheduling import load

DUE, DONE = "o", "X"
# Only a fixed series is forecast for later months, because any other is walked date by date.
MOST_DAYS_AHEAD = 400


def days_of(day: date) -> tuple[date, date]:
    first = day.replace(day=1)
    return first, first + relativedelta(months=1, days=-1)


def horizon() -> date:
    return days_of(timezone.localdate() + timedelta(MOST_DAYS_AHEAD))[1]


def due_days(plan_ids: Iterable[int | None], first: date, last: date) -> dict[int | None, list[date]]:
    """By plan, the days on which it is due, from its open order on."""
    days, furthest = defaultdict[int | None, list[date]](list), horizon()
    for ids in in_batches(set(plan_ids)):
        for schedule in load(Plan.objects.filter(pk__in=ids, is_active=True)):
            if last > furthest and not schedule.is_fixed_series:
                message = _("The plan %(plan)s has no fixed dates, so it is forecast only as far as %(month)s.")
                words = {"plan": schedule.plan.code, "month": date_format(furthest, "YEAR_MONTH_FORMAT")}
                raise RuleBroken(message % words, field="month")
            days[schedule.plan.pk] = list(takewhile(lambda day: day <= last, schedule.dates(since=first)))
    return days


def coming(points: Sequence[LubricationPoint], first: date, last: date) -> dict[int | None, list[date]]:
    return due_days((point.plan_id for point in points), first, last)


def monthly_sheet(points: Sequence[LubricationPoint], month: date) -> Sheet:
    first, last = days_of(month)
    due, marks = coming(points, first, last), defaultdict[int, dict[date | None, str]](dict)
    steps = Step.objects.filter(lubrication_point__in=points)
    for pk, day in steps.filter(order__due_on__range=(first, last)).values_list("lubrication_point", "order__due_on"):
        marks[pk][day] = DUE
    for pk, at in steps.filter(done_at__date__range=(first, last)).values_list("lubrication_point", "done_at"):
        marks[pk][timezone.localdate(at)] = DONE
    days, by_machine = [first + timedelta(n) for n in range(last.day)], defaultdict(list)
    for point in points:
        shown = dict.fromkeys(due[point.plan_id], DUE) | marks[point.pk]
        what = f"{exact(point.quantity)} {point.lubricant.unit} {point.lubricant.code}\n{point.get_method_display()}"
        by_machine[point.equipment].append(
            [f"{point.name}\n{point.mark}".strip(), what, *(shown.get(day, "") for day in days)]
        )
    header, widths = [_("Point"), _("Lubricant"), *(str(day.day) for day in days)], [5, 5, *[1] * len(days)]
    return Sheet(
        _("Lubrication sheet"),
        subtitle=date_format(first, "YEAR_MONTH_FORMAT"),
        blocks=[
            *(Grid(str(machine), header, rows, widths) for machine, rows in by_machine.items()),
            Text("", _("%(due)s: due. %(done)s: done.") % {"due": DUE, "done": DONE}),
            Signatures([(_("Lubricator"), "", "")]),
        ],
        landscape=True,
    )


@dataclass(frozen=True)
class Need:
    part: Part
    needed: Decimal
    available: Decimal
    on_order: Decimal

    @property
    def lacking(self) -> Decimal:
        return max(self.needed - self.available - self.on_order, Decimal(0))


def needs(user: User, *, month: date) -> list[Need]:
    needed = _quantities(LubricationPoint.objects.visible_to(user).order_by(), month)
    wanted = Part.objects.filter(pk__in=[pk for pk, amount in needed.items() if amount])
    parts = with_amounts(wanted.only("code", "name", "unit"), user)
    return [Need(part, needed[part.pk], round(part.available, 3), round(part.on_order, 3)) for part in parts]


def _quantities(points: Any, month: date) -> dict[int, Decimal]:
    """A month's quantities by lubricant. A plan without a stored count, as after a change, is worked out here."""
    key, needed = LubricationOutlook.key_of(month), defaultdict[int, Decimal](Decimal)
    visits = Cast(KeyTextTransform(key, "plan__outlook__visits"), IntegerField())
    # What is overdue moves on each day, so only today's count holds.
    is_counted = Q(plan__outlook__counted_on=timezone.localdate(), plan__outlook__visits__has_key=key)
    # One query for both, so that a count stored meanwhile is neither missed nor added twice.
    groups = points.values_list("lubricant", Case(When(is_counted, then=None), default="plan"))
    rows = list(groups.annotate(once=Sum("quantity"), total=Sum(F("quantity") * visits)))
    due = due_days((plan_id for _part, plan_id, _once, _total in rows if plan_id), *days_of(month))
    for part_id, plan_id, once, total in rows:
        # SQLite adds decimals as floats.
        needed[part_id] += round(once * len(due[plan_id]) if plan_id else total or ZERO, 3)
    return needed
