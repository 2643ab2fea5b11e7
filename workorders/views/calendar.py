from calendar import Calendar
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from dateutil.relativedelta import relativedelta
from django import forms
from django.contrib import messages
from django.db.models import Count, Window
from django.db.models.functions import RowNumber
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.formats import get_format
from django.utils.translation import gettext as _

from cmms.core.access import READERS
from cmms.core.validators import plausible_year
from equipment.models import Equipment, MeterReading
from workorders.models import Plan, WorkOrder
from workorders.models.terms import DROPPED
from workorders.scheduling import Expected, forecast
from workorders.views.cards import BY_URGENCY, WorkPage, list_url

SHOWN_IN_A_MONTH, SHOWN_IN_A_DAY = 4, 200
MONTH = relativedelta(months=1)


class PeriodForm(forms.Form):
    month = forms.DateField(input_formats=["%Y-%m"], required=False, validators=[plausible_year])
    day = forms.DateField(input_formats=["%Y-%m-%d"], required=False, validators=[plausible_year])


@dataclass
class Day:
    on: date
    orders: list[WorkOrder] = field(default_factory=list)
    expected: list[Expected] = field(default_factory=list)
    # How many there was no room for.
    rest: int = 0


class CalendarPage(WorkPage):
    """A month of orders by their due dates, with those that plans will raise. `day` opens one day in full."""

    template_name = "workorders/calendar.html"
    roles = READERS
    shows = (WorkOrder, Equipment, Plan, MeterReading)

    def get(self, request: Any, *args: Any, **kwargs: Any) -> HttpResponse:
        self.period = PeriodForm(request.GET)
        if not self.period.is_valid():
            messages.error(request, _("The address names no month or day that the calendar can show."))
            return redirect("calendar")
        return super().get(request)

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        day = self.period.cleaned_data["day"]
        month = (day or self.period.cleaned_data["month"] or self.today).replace(day=1)
        # Django counts weekdays from Sunday, and Python from Monday.
        weeks = Calendar((int(get_format("FIRST_DAY_OF_WEEK")) - 1) % 7).itermonthdates(month.year, month.month)
        return {
            **context,
            "days": self.days([day], SHOWN_IN_A_DAY) if day else self.days(list(weeks), SHOWN_IN_A_MONTH),
            "opened_day": day,
            "list_url": day and list_url(due_since=day, due_until=day),
            "today": self.today,
            "month": month,
            "earlier": month - MONTH,
            "later": month + MONTH,
        }

    def days(self, dates: list[date], room: int) -> list[Day]:
        days = {on: Day(on) for on in dates}
        orders = self.orders.filter(due_on__range=(dates[0], dates[-1])).exclude(status__in=DROPPED)
        ranked = orders.annotate(
            place=Window(RowNumber(), partition_by="due_on", order_by=BY_URGENCY),
            of_the_day=Window(Count("pk"), partition_by="due_on"),
        )
        for order in ranked.filter(place__lte=room).order_by("place"):
            day = days[order.due_on]
            day.orders.append(order)
            day.rest = order.of_the_day - len(day.orders)
        for expected in forecast(self.request.user, dates[0], dates[-1]):
            day = days[expected.due_on]
            if len(day.orders) + len(day.expected) < room:
                day.expected.append(expected)
            else:
                day.rest += 1
        return list(days.values())
