"""The check for plans whose work is never recorded."""

from collections.abc import Iterator, Sequence
from datetime import datetime, time, timedelta

import numpy as np
from django.db.models import Count, Q
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from cmms.core.errors import RuleBroken
from reliability.advising.sentences import NEEDS
from reliability.health.checks import Case, Check, Draft, Fix, Line, fetched, saving
from reliability.health.fleet import Fleet
from reliability.models import Advice, Proposal
from workorders.models import Plan, Status, WorkOrder
from workorders.services import flow

# An order that is less late than this may yet be done.
GRACE = timedelta(days=30)
COMPLETABLE = (Status.PLANNED, Status.IN_PROGRESS)
MOST_COMPLETED = 500


def _find(fleet: Fleet) -> Iterator[Case]:
    """A case's detail is the number of its late orders, if none was ever completed."""
    of_type = Q(equipment_type=fleet.equipment_type) | Q(equipment__equipment_type=fleet.equipment_type)
    plans = Plan.objects.visible_to(fleet.user).filter(of_type, is_active=True).order_by("pk")
    orders = fleet.records(WorkOrder).exclude(plan=None).order_by().values_list("plan")
    counts = orders.annotate(done=Count("completed_at"), late=Count("pk", Q(due_on__lt=timezone.localdate() - GRACE)))
    never_done = {plan: late for plan, done, late in counts if late and not done}
    kept = Advice.objects.visible_to(fleet.user).filter(proposal=Proposal.KEEP, missing__0="renewals")
    hidden = {code for codes in kept.values_list("basis__plans", flat=True) for code in codes or ()}
    found: dict[int, tuple[int | None, set[int]]] = {}
    for pk, code, equipment, *components in plans.values_list("pk", "code", "equipment", "component", "renews"):
        if code in hidden or pk in never_done:
            found.setdefault(pk, (equipment, set()))[1].update(filter(None, components))
    for pk, (machine, named) in found.items():
        concerned = np.isin(fleet.failures["component"], list(named)) | (not named)
        if machine:
            concerned &= fleet.failures["machine"] == machine
        worth = float(fleet.worth[concerned].sum())
        yield Case(str(pk), pk, machine or 0, int(concerned.sum()), worth, never_done.get(pk, 0))


def _describe(fleet: Fleet, cases: Sequence[Case]) -> list[Line]:
    late, lines = {case.record: case.detail for case in cases}, []
    for pk, plan in fetched(Plan, late).items():
        text = gettext("Lives are far longer than it allows, so its renewals are not on record.")
        text = " ".join([text, str(NEEDS["renewals"])])
        if late[pk]:
            text = gettext("None of its orders was ever completed. Due over a month ago: %d.") % late[pk]
        lines.append(Line(str(plan), plan.get_absolute_url(), text, str(pk)))
    return lines


def _overdue(fleet: Fleet, cases: Sequence[Case]) -> list[WorkOrder]:
    plans = {case.record for case in cases}
    late = fleet.records(WorkOrder).filter(status__in=COMPLETABLE, due_on__lt=timezone.localdate()).exclude(plan=None)
    return [order for order in late.order_by("due_on", "pk") if order.plan_id in plans]


def _complete(fleet: Fleet, cases: Sequence[Case]) -> Draft:
    if not (late := _overdue(fleet, cases)):
        raise RuleBroken(gettext("These plans have no overdue order. Complete each order when its work is done."))
    orders, note = late[:MOST_COMPLETED], gettext("Recorded afterwards as done when due. The real day is not known.")
    due = [timezone.make_aware(datetime.combine(order.due_on, time(12))) for order in orders if order.due_on]
    times = [max(at, order.started_at or at) for order, at in zip(orders, due, strict=True)]

    def store() -> None:
        for order, at in zip(orders, times, strict=True):
            if order.status == Status.PLANNED:
                order.started_at = at
                flow.start(order, by=fleet.user)
            flow.complete(order, by=fleet.user, completed_at=at, report="\n".join(filter(None, [order.report, note])))

    texts = (gettext("Completed on %s.") % date_format(timezone.localdate(at)) for at in times)
    warnings = [gettext("Only if the work was really done: each order ends the lives of what it renews.")]
    if len(late) > len(orders):
        warnings.append(gettext("Left for another round: %d.") % (len(late) - len(orders)))
    sentence = gettext("These overdue orders are completed on the day that they were due, with a note in each.")
    return Draft(sentence, list(zip(orders, texts, strict=True)), store, warnings)


def _pause(fleet: Fleet, cases: Sequence[Case]) -> Draft:
    plans = fetched(Plan, (case.record for case in cases)).values()
    for plan in plans:
        plan.is_active = False
    sentence = gettext("These plans are paused. They raise no more orders, and advice no longer counts on them.")
    return saving(fleet, sentence, [(plan, gettext("Paused")) for plan in plans], gettext("its work is not done"))


PLANS = Check(
    "plans",
    _("Plans whose work is never recorded"),
    _find,
    lambda count: ngettext(
        "The work of %(count)s plan is never recorded, so advice cannot judge it.",
        "The work of %(count)s plans is never recorded, so advice cannot judge them.",
        count,
    ),
    _describe,
    [Fix("complete", _("Record the work as done"), _complete), Fix("pause", _("Pause the plans"), _pause)],
)
