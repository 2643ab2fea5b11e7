"""What a month asks of the lubrication points: its sheet, and its lubricant."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from itertools import takewhile

from dateutil.relativedelta import relativedelta
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from cmms.core.display import exact
from cmms.core.models import User
from cmms.core.printing import Grid, Sheet, Signatures, Text
from inventory.models import Part
from inventory.reordering import with_amounts
from workorders.models import LubricationPoint, Plan, Step
from workorders.scheduling import load

DUE, DONE = "o", "X"
# The sheet looks no further ahead, because it walks every date up to its month.
MOST_DAYS_AHEAD = 400


def days_of(day: date) -> tuple[date, date]:
    first = day.replace(day=1)
    return first, first + relativedelta(months=1, days=-1)


def coming(points: Sequence[LubricationPoint], first: date, last: date) -> dict[int | None, list[date]]:
    """By plan, the days on which it is due, from its open order on."""
    last = min(last, timezone.localdate() + timedelta(MOST_DAYS_AHEAD))
    schedules = load(Plan.objects.filter(pk__in={point.plan_id for point in points}, is_active=True))
    days: dict[int | None, list[date]] = {
        own.plan.pk: [day for day in takewhile(lambda day: day <= last, own.dates()) if day >= first]
        for own in schedules
    }
    return defaultdict(list, days)


def monthly_sheet(points: Sequence[LubricationPoint], month: date) -> Sheet:
    first, last = days_of(month)
    due, marks = coming(points, first, last), defaultdict[int, dict[date | None, str]](dict)
    own = Step.objects.filter(lubrication_point__in=points)
    for pk, day in own.filter(order__due_on__range=(first, last)).values_list("lubrication_point", "order__due_on"):
        marks[pk][day] = DUE
    for pk, at in own.filter(done_at__date__range=(first, last)).values_list("lubrication_point", "done_at"):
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
    points = list(LubricationPoint.objects.visible_to(user).order_by())
    due, needed = coming(points, *days_of(month)), defaultdict[int, Decimal](Decimal)
    for point in points:
        needed[point.lubricant_id] += point.quantity * len(due[point.plan_id])
    parts = with_amounts(Part.objects.filter(pk__in=[pk for pk, amount in needed.items() if amount]), user)
    return [Need(part, needed[part.pk], round(part.available, 3), round(part.on_order, 3)) for part in parts]
