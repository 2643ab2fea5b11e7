"""The few things most worth doing today, ranked by what a day's wait costs."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal
from urllib.parse import urlencode

from django.db.models import Case, Count, F, FloatField, Min, Q, When
from django.db.models.functions import Cast
from django.urls import reverse
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from cmms.core import registry
from cmms.core.access import BUYERS, REPORTERS
from cmms.core.display import exact, instant, number, rough_money
from cmms.core.models import User
from equipment.models import Criticality, Failure
from inventory.models import Part
from inventory.reordering import with_amounts
from reliability.advising import sentences
from reliability.budgets.standings import heading_over
from reliability.dashboard.outlook import open_advice
from reliability.dashboard.overview import Overview
from reliability.dashboard.selection import Selection
from reliability.models import Advice, AdviceKind, StockRecommendation
from workorders.filters import IS_CRITICAL
from workorders.methods.standbys import standing_in
from workorders.models import WorkOrder
from workorders.models.terms import OPEN

MOST_TO_DO = 3


@dataclass(frozen=True)
class ToDo:
    """Something to do. `daily_cost` is what a day's wait costs, and `url` the page on which to do it."""

    kind: Literal["down", "advice", "overdue", "part", "budget"]
    sentence: str
    note: str
    daily_cost: float | None
    is_pressing: bool
    label: str
    url: str


def most_worth_doing(view: Selection, found: Overview) -> list[ToDo]:
    """The dearest first. One place is kept for what presses and has no price, since it may be the dearest of all."""
    shortages = dict(_parts_running_out(view, found))
    candidates = [*_machines_down(view), *_advice(view, list(shortages)), *_overdue_work(view), *shortages.values()]
    candidates += _budget_heading_over(view)
    ranked = sorted(candidates, key=lambda item: (-(item.daily_cost or 0), not item.is_pressing))
    # What pressing advice saves is not the price of ignoring it.
    beyond_price = [item for item in candidates if item.is_pressing and (item.kind == "advice" or not item.daily_cost)]
    top = ranked[:MOST_TO_DO]
    return top if not beyond_price or beyond_price[0] in top else [*top[:-1], beyond_price[0]]


def ongoing_failures(view: Selection) -> Any:
    """The failures that keep a machine in service down now."""
    in_service = Q(equipment__retired_at=None) | Q(equipment__retired_at__gt=timezone.now())
    return Failure.objects.filter(view.of(), in_service, ongoing=True).select_related("equipment")


def _back_here(url: str) -> str:
    return f"{url}?{urlencode({'next': reverse('home')})}"


def _machines_down(view: Selection) -> Iterator[ToDo]:
    down = ongoing_failures(view).exclude(equipment__in=standing_in().values("equipment"))
    daily = Cast("equipment__downtime_cost", FloatField()) * Cast("equipment__hours_per_week", FloatField()) / 7
    rank = Case(
        When(equipment__criticality=Criticality.HIGH, then=0),
        When(equipment__criticality=Criticality.LOW, then=2),
        default=1,
    )
    machines = down.values("equipment").annotate(since=Min("occurred_at"), daily=daily, rank=rank)
    priced = machines.filter(equipment__downtime_cost__gt=0).order_by("-daily", "since")
    unpriced = machines.exclude(equipment__downtime_cost__gt=0).order_by("rank", "since")
    costs = {row["equipment"]: row["daily"] for rows in (priced, unpriced) for row in rows[:MOST_TO_DO]}
    earliest_last = down.filter(equipment__in=costs).select_related("order").order_by("-occurred_at")
    failures = {failure.equipment_id: failure for failure in earliest_last}
    for failure in (failures[machine] for machine in costs if machine in failures):
        cost = costs[failure.equipment_id] or None
        note = _("Each day down costs about %s.") % rough_money(cost) if cost else ""
        yield ToDo(
            "down",
            _("Get %(machine)s running: it has been down since %(when)s.")
            % {"machine": failure.equipment, "when": instant(failure.occurred_at)},
            note or _("The cost of its downtime is not known."),
            cost,
            True,
            *_next_step(failure, view.user),
        )


def _next_step(failure: Failure, user: User) -> tuple[str, str]:
    order = getattr(failure, "order", None)
    if order and order.is_open:
        return _("Open the repair"), order.get_absolute_url()
    if not order and user.role in REPORTERS:
        return _("Make a work order"), registry.kind_of(Failure).url("order", failure.pk)
    return _("Open the failure"), failure.get_absolute_url()


def _advice(view: Selection, short_parts: list[int]) -> Iterator[ToDo]:
    kind, is_shown = registry.kind_of(Advice), Q(kind=AdviceKind.STOCK, part__in=short_parts)
    waiting = open_advice(view).visible_to(view.user).exclude(is_shown)
    waiting = waiting.select_related("equipment", "equipment_type", "component", "part").defer("charts", "findings")
    saving = waiting.filter(yearly_saving__gt=0).order_by("-yearly_saving", "pk")
    for advice in dict.fromkeys([*waiting.filter(is_pressing=True)[:MOST_TO_DO], *saving[:MOST_TO_DO]]):
        may_apply = any(action.name == "apply" for action in kind.offered_actions(advice, view.user))
        daily = max(advice.yearly_saving or 0, 0) / 365
        yield ToDo(
            "advice",
            f"{advice}: {sentences.headline(advice)}",
            _("Safety, or a limit that is near, comes first.") if advice.is_pressing else _waiting_costs(daily),
            daily or None,
            advice.is_pressing,
            _("Apply") if may_apply else _("See the advice"),
            _back_here(kind.url("apply", advice.pk)) if may_apply else advice.get_absolute_url(),
        )


def _waiting_costs(daily: float | None) -> str:
    return _("Waiting costs about %s a day.") % _rounded(daily) if daily else ""


def _rounded(amount: float) -> str:
    return rough_money(float(f"{amount:.2g}"))


def _overdue_work(view: Selection) -> Iterator[ToDo]:
    """One item for all of it. It leads to the order itself if there is only one."""
    overdue = WorkOrder.objects.filter(view.of(), IS_CRITICAL, status__in=OPEN, due_on__lt=timezone.localdate())
    # Asked for the first by date, PostgreSQL would walk through all the finished orders before it.
    count, first_day = overdue.aggregate(Count("pk"), Min("due_on")).values()
    oldest = count and overdue.filter(due_on=first_day).select_related("equipment").order_by("pk").first()
    if not oldest:
        return
    words = {"work": oldest.title, "machine": oldest.equipment.code, "day": date_format(first_day)}
    sentence = ngettext(
        "Catch up on %(count)s overdue order of high priority or on a critical machine.",
        "Catch up on %(count)s overdue orders of high priority or on critical machines.",
        count,
    )
    yield ToDo(
        "overdue",
        sentence % {"count": exact(count)},
        _("“%(work)s” on %(machine)s was due on %(day)s.") % words,
        None,
        True,
        _("Open the order") if count == 1 else _("See the orders"),
        oldest.get_absolute_url()
        if count == 1
        else view.url(WorkOrder, dated=False, overdue="true", critical="true", sort="due_on"),
    )


def _budget_heading_over(view: Selection) -> Iterator[ToDo]:
    """Only the worst: budgets lie within each other, so one overrun shows in several. None belongs to a type."""
    for standing in [] if view.equipment_type else heading_over(view.user, view.location_ids)[:1]:
        daily, url = standing.over / 365, standing.budget.get_absolute_url()
        note = _("That is about %s for each day of the year.") % _rounded(daily)
        yield ToDo("budget", standing.sentence, note, daily, False, _("See the budget"), url)


def _parts_running_out(view: Selection, found: Overview) -> Iterator[tuple[int, ToDo]]:
    """Those of the figures' parts whose stock and orders, read anew, still do not cover a lead time's demand."""
    parts = Part.objects.filter(code__in=found.ahead.running_out)
    amounts = with_amounts(parts, view.user).values_list("pk", F("available") + F("on_order"))
    covers = {pk: round(float(amount), 3) for pk, amount in amounts}
    for level in StockRecommendation.objects.filter(part__in=covers).select_related("part").defer("curve"):
        part, covered = level.part, covers[level.part_id]
        if (short := (level.mean_demand or 0) - covered) <= 0 or not part.lead_time_days:
            continue
        daily = short * float(part.shortage_cost or 0) / part.lead_time_days
        words = {"part": part, "covered": exact(covered), "demand": number(level.mean_demand, 2)}
        sentence = _("%(part)s will run out: %(covered)s in stock or on order, and a lead time takes %(demand)s.")
        if view.user.role not in BUYERS:
            label, url = _("See the part"), part.get_absolute_url()
        elif covered < (part.minimum or 0):
            label, url = _("Order it"), reverse("reorder-list")
        else:
            label, url = _("Raise its minimum"), level.get_absolute_url()
        yield part.pk, ToDo("part", sentence % words, _waiting_costs(daily), daily or None, False, label, url)
