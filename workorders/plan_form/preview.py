"""The dates that a plan would have if it were saved as it is being typed. Nothing is stored."""

from copy import copy
from dataclasses import replace
from typing import Any

from django.forms import modelform_factory
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.utils.text import capfirst

from cmms.core.access import PLANNERS
from cmms.core.errors import RuleBroken
from cmms.core.models import User
from cmms.core.services import Change
from cmms.core.services.field_checks import check_fields
from cmms.core.views.base import Page
from equipment.models import Equipment
from workorders.models import Plan
from workorders.plan_form.forms import RULE_FIELDS, PlanForm
from workorders.scheduling import Schedule, load, wording
from workorders.scheduling.coverage import covered
from workorders.scheduling.due_orders import movable_order_ids
from workorders.scheduling.panels import coming_dates
from workorders.scheduling.schedule import Past
from workorders.services.plans import forgotten_by, plans

DATES_SHOWN = 6
MOST_MACHINES = 100
# The id of a plan or a machine that is not stored.
UNSAVED = -1

RuleForm: Any = modelform_factory(Plan, PlanForm, fields=RULE_FIELDS)


class PreviewPage(Page):
    template_name = "workorders/plan_form/preview.html"
    roles = PLANNERS

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        user, pk = self.request.user, self.kwargs.get("pk")
        stored = get_object_or_404(Plan.objects.visible_to(user), pk=pk) if pk else None
        form = RuleForm(self.request.GET, instance=copy(stored) or Plan(code="new", name="new"), user=user)
        if not any(form[name].data for name in ("every", "every_use", "ages")):
            return {}
        if not form.is_valid():
            name, errors = next(iter(form.errors.items()))
            return {"refusal": f"{form[name].label}: {errors[0]}"}
        try:
            return preview(Change(form.instance, stored, user), user)
        except RuleBroken as error:
            return {"refusal": capfirst(str(error))}


def preview(change: Change[Plan], user: User) -> dict[str, Any]:
    plan = change.record
    plan.pk = plan.pk or UNSAVED
    # The calendar can be shown before a machine is chosen.
    blank = Equipment(pk=UNSAVED, equipment_type_id=plan.equipment_type_id or UNSAVED, location=plan.location)
    is_placed = bool(plan.equipment_id or plan.equipment_type_id)
    if not is_placed:
        plan.equipment = blank
    plans.complete(change)
    check_fields(plan)
    plans.check(change)
    if is_placed and (problem := next(plans.check_together([change]), None)):
        raise problem.error
    machines = covered(plan, Equipment.objects.visible_to(user)).exclude(retired_at__lte=timezone.now())
    schedules = _as_if_saved(change, Equipment.objects.filter(pk__in=machines.values("pk")[:MOST_MACHINES]))
    dates = coming_dates(
        schedules or [Schedule(plan, blank, timezone.now(), Past(), None, None, None, None)], DATES_SHOWN
    )
    return {
        "plan": plan,
        "rule": wording.rule(plan),
        "dates": dates,
        "is_placed": is_placed,
        "machines": machines.count(),
        "computed": len(schedules),
        "at_once": sum(1 for schedule in schedules if not schedule.open and schedule.wants_order),
    }


def _as_if_saved(change: Change[Plan], machines: Any) -> list[Schedule]:
    """Saving forgets what belongs to the old series, and the scheduler then moves an untouched order."""
    loaded = list(load([change.record], machines))
    movable = movable_order_ids(loaded)
    forgotten: dict[str, Any] = dict.fromkeys(forgotten_by(change))
    return [
        replace(s, open=None if s.open and s.open.order_id in movable else s.open, past=replace(s.past, **forgotten))
        for s in loaded
    ]
