from datetime import timedelta
from typing import Any

from django.db.models import Exists, OuterRef, Q
from django.urls import reverse
from django.utils.translation import gettext as _

from cmms.core.access import MAINTAINERS, REPORTERS, STAFF
from workorders.job.access import assigned_to
from workorders.models import Status, WorkOrder
from workorders.models.procedure import FlowStep
from workorders.models.terms import CORRECTIVE
from workorders.views.cards import BY_DATE, BY_URGENCY, Pile, WorkPage, list_url
from workorders.week.days import WORK_DAY, work_day

SHOWN = 15
# How many cards to show of the work that can wait, or that is unassigned.
GLIMPSED = 6
BY_WORK_DAY = (WORK_DAY.asc(nulls_last=True), *BY_DATE[1:])


class MyWorkPage(WorkPage):
    """One person's work for the day, for a phone."""

    template_name = "workorders/my_work.html"
    roles = REPORTERS

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        jobs = [*self.assigned(), *self.free_to_take()]
        piles = [pile._replace(cards=[card._replace(is_job=True) for card in pile.cards]) for pile in jobs]
        piles += self.asked_for()
        return {
            **context,
            **self.pile_context([pile for pile in piles if pile.cards]),
            "is_staff": self.request.user.role in STAFF,
            "daily_pages": self.daily_pages(),
            "may_ask": FlowStep.REQUEST in self.allowed_steps,
        }

    def daily_pages(self) -> list[tuple[str, str, str]]:
        """The label, icon and address of each other page that the user needs with no network."""
        pages = [
            (_("Report a failure"), "triangle-alert", "report-failure", REPORTERS),
            (_("Care round"), "sparkles", "care-round", REPORTERS),
            (_("Inspection round"), "gauge", "round", STAFF),
            (_("Lubrication round"), "droplets", "lubrication", MAINTAINERS),
        ]
        return [(label, icon, reverse(name)) for label, icon, name, roles in pages if self.request.user.role in roles]

    def assigned(self) -> list[Pile]:
        user, today, day = self.request.user, self.today, timedelta(days=1)
        assigned_orders = assigned_to(user).select_related("equipment").order_by(*BY_WORK_DAY)

        def pile(title: str, status: Status, due: Q | None = None, shown: int = SHOWN, **dates: object) -> Pile:
            url = list_url(assignees=user.username, status=status, **dates)
            return self.pile(title, assigned_orders.filter(due or Q(), status=status), url, shown)

        return [
            pile(_("In progress"), Status.IN_PROGRESS),
            pile(_("Overdue"), Status.PLANNED, work_day("lt", today), day_until=today - day),
            pile(_("Today"), Status.PLANNED, work_day("exact", today), day_since=today, day_until=today),
            pile(_("On hold"), Status.ON_HOLD),
            pile(_("Coming"), Status.PLANNED, work_day("gt", today) | Q(planned_on=None, due_on=None), GLIMPSED),
        ]

    def free_to_take(self) -> list[Pile]:
        if FlowStep.START not in self.allowed_steps:
            return []
        is_emergency = Q(status=Status.REQUESTED, kind__in=CORRECTIVE, stopped_at__isnull=False)
        is_taken = Exists(WorkOrder.assignees.through.objects.filter(workorder=OuterRef("pk")))
        free = self.orders.filter(Q(status=Status.PLANNED) | is_emergency, ~is_taken).order_by(*BY_URGENCY)
        return [self.pile(_("Free to take"), free, list_url(open="true", unassigned="true"), GLIMPSED)]

    def asked_for(self) -> list[Pile]:
        """The user's requests. A requester follows each to its end. Staff see theirs until a planner has answered."""
        user = self.request.user
        asked, url = self.orders.filter(created_by=user).order_by("-updated_at"), list_url(asked_by=user.username)
        if user.role in STAFF:
            asked, url = asked.filter(status=Status.REQUESTED), f"{url}&status={Status.REQUESTED}"
        return [self.pile(_("Your requests"), asked, url, SHOWN)]
