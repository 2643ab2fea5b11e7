"""What applying a piece of advice changes. It is drafted without storing anything, and then previewed or stored."""

import hashlib
from abc import ABC, abstractmethod
from copy import copy
from datetime import date
from decimal import Decimal
from typing import Any

from django.utils.formats import date_format
from django.utils.translation import gettext as _

from cmms.core.languages import site_language
from cmms.core.models import User
from inventory.models import Part
from inventory.services import parts
from reliability.advising.last_jobs import LastJob
from reliability.advising.limit_orders import advised_orders
from reliability.advising.plan_drafts import draft_plans
from reliability.models import Advice, AdviceKind, Decision
from workorders.models import JobTemplate, Plan, Priority, WorkKind, WorkOrder
from workorders.models.terms import OPEN
from workorders.scheduling import spreading
from workorders.services.orders import orders
from workorders.services.planned_parts import job_parts
from workorders.services.plans import check_reach, free_code, plans
from workorders.services.steps import job_steps, job_templates


class Changes(ABC):
    def __init__(self, advice: Advice) -> None:
        self.advice = advice

    @abstractmethod
    def outline(self) -> Any:
        """What a person agrees to by confirming, as plain values that are the same in every language."""

    @abstractmethod
    def store(self, decision: Decision, reason: str, by: User | None) -> None:
        """Make the changes, and note them on the unsaved decision."""

    def check(self, by: User | None) -> None:  # noqa: B027
        """Raise RuleBroken if the user's locations do not allow the changes."""

    @property
    def fingerprint(self) -> str:
        """Differs whenever the preview does, apart from ages and estimates that creep with time."""
        advice = self.advice
        claims = (advice.proposal, f"{advice.yearly_saving or 0:.2g}", advice.is_estimated, advice.warning_codes)
        return hashlib.sha256(repr((claims, self.outline())).encode()).hexdigest()[:32]


class PlanChanges(Changes):
    def __init__(self, advice: Advice) -> None:
        super().__init__(advice)
        self.drafts = draft_plans(advice)
        self.active = [draft.plan for draft in self.drafts if draft.plan.is_active]
        self.firsts = spreading.first_orders(self.active, spreading.PRESSING if advice.is_pressing else spreading.USUAL)

    def outline(self) -> Any:
        rules = [(d.plan.code, d.plan.version, d.plan.is_active, d.plan.every_use, d.plan.ages) for d in self.drafts]
        jobs = [
            (job.source.pk, job.hours, [s.operation for s in job.steps], [(p.part_id, p.quantity) for p in job.parts])
            for draft in self.drafts
            if (job := draft.job)
        ]
        return rules, jobs, [(first.machine.pk, first.due_on) for first in self.firsts if first.is_overdue]

    def check(self, by: User | None) -> None:
        for draft in self.drafts:
            check_reach(draft.plan, by)

    def store(self, decision: Decision, reason: str, by: User | None) -> None:
        templates: dict[object, JobTemplate] = {}
        for draft in self.drafts:
            if (job := draft.job) and (job.steps or job.parts):
                if job.source not in templates:
                    templates[job.source] = _store_template(draft.plan, job, reason, by)
                draft.plan.template = templates[job.source]
            plans.save(draft.plan, by=by, reason=reason)
        spreading.keep_starts(self.active, self.firsts)
        decision.pending_links["plans"] = [draft.plan for draft in self.drafts]


def _store_template(plan: Plan, job: LastJob, reason: str, by: User | None) -> JobTemplate:
    # The sites share it.
    stem = plan.code.removesuffix(f"-{plan.location.code.upper()}") if plan.location else plan.code
    template = JobTemplate(
        code=free_code(stem[:60], model=JobTemplate), name=plan.name, equipment_type=job.source.equipment.equipment_type
    )
    with site_language():
        template.description = job.origin()
    job_templates.save(template, by=by, reason=reason)
    steps, planned = [copy(step) for step in job.steps], [copy(part) for part in job.parts]
    for step in steps:
        step.template = template
    for part in planned:
        part.template = template
    job_steps.save_all(steps, by=by, reason=reason)
    job_parts.save_all(planned, by=by, reason=reason)
    return template


class MinimumChange(Changes):
    def __init__(self, advice: Advice) -> None:
        super().__init__(advice)
        self.part: Part = Part.objects.get(pk=advice.part_id or 0)
        self.minimum = Decimal(int(advice.amount or 0))

    def outline(self) -> Any:
        return self.part.minimum, self.minimum

    def store(self, decision: Decision, reason: str, by: User | None) -> None:
        self.part.minimum = self.minimum
        parts.save(self.part, by=by, reason=reason)


class VisitChange(Changes):
    """An order before a wear limit. If the advice's earlier order has slipped past the limit, that one is moved."""

    def __init__(self, advice: Advice) -> None:
        super().__init__(advice)
        slipped = WorkOrder.objects.filter(pk__in=advised_orders([advice.topic])[advice.topic], status__in=OPEN)
        self.order: WorkOrder = slipped.first() or self._new_order()
        self.order.due_on = date.fromisoformat(advice.basis["due_on"])

    def _new_order(self) -> WorkOrder:
        advice = self.advice
        with site_language():
            words = {"point": advice.basis["point"], "day": date_format(date.fromisoformat(advice.basis["limit_on"]))}
            title = _("Before its limit: %s") % advice.basis["point"]
            description = _("%(point)s is expected to reach its limit by %(day)s.") % words
        order = WorkOrder(
            title=title[:200],
            description=description,
            equipment_id=advice.equipment_id or 0,
            component=advice.component,
            kind=WorkKind.CONDITION_BASED,
            priority=Priority.HIGH,
        )
        order.pending_links["renews"] = [advice.component] if advice.component else []
        return order

    def outline(self) -> Any:
        return self.order.pk, self.order.due_on

    def store(self, decision: Decision, reason: str, by: User | None) -> None:
        orders.save(self.order, by=by, reason=reason)
        decision.basis = decision.basis | {"order": self.order.pk}


def changes_of(advice: Advice) -> PlanChanges | MinimumChange | VisitChange:
    if advice.kind == AdviceKind.STOCK:
        return MinimumChange(advice)
    return VisitChange(advice) if advice.kind == AdviceKind.CONDITION else PlanChanges(advice)
