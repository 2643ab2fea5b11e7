"""The plans that a piece of advice would make, change or pause, as unsaved records."""

from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Literal, NamedTuple

from django.utils import timezone
from django.utils.translation import gettext as _

from cmms.core.languages import site_language
from cmms.core.models import Location
from cmms.core.services import Change
from cmms.core.text import code_key
from equipment.models import HOURS, Equipment, EquipmentType
from inventory.models import Installation
from reliability.advising.last_jobs import LastJob, last_job
from reliability.models import Advice, Decision, Proposal
from workorders.models import Plan, WorkKind
from workorders.models.plans import Counter, Timing
from workorders.services.plans import free_code, plans

NOTICE_DAYS = 7
# What a plan takes over from the one that it succeeds, besides the people.
INHERITED = ("template", "description", "estimated_hours", "priority", "repair_class", "notice_days", "months")

PlanEvent = Literal["made", "changed", "resumed", "paused"]


@dataclass(frozen=True)
class PlanDraft:
    plan: Plan
    # As it is stored. None for a new plan.
    before: Plan | None = None
    # Where its steps, parts or hours come from, unless it has its own or those of the plan that it succeeds.
    job: LastJob | None = None
    succeeds: Plan | None = None

    @property
    def event(self) -> PlanEvent:
        if self.before is None:
            return "made"
        if not self.plan.is_active:
            return "paused"
        return "changed" if self.before.is_active else "resumed"


class Scope(NamedTuple):
    """What one plan covers, the component that it names, and its interval."""

    owner: Equipment | EquipmentType
    component_id: int | None
    location: Location | None
    amount: float | None

    @property
    def type_id(self) -> int:
        return self.owner.equipment_type_id if isinstance(self.owner, Equipment) else self.owner.pk

    def is_owner_of(self, plan: Plan) -> bool:
        return self.owner in (plan.equipment, plan.equipment_type)


def draft_plans(advice: Advice) -> list[PlanDraft]:
    """One plan for each type, or each type and site. Other plans for the same job are paused, but inspections stay."""
    with site_language():
        return _Drafter(advice).drafts()


def _scopes(advice: Advice) -> Iterator[Scope]:
    if advice.equipment:
        yield Scope(advice.equipment, None, None, advice.amount)
        return
    fitted = Installation.objects.filter(part=advice.part_id or 0, removed_at=None)
    fitted = fitted.exclude(equipment__retired_at__lte=timezone.now())
    types = EquipmentType.objects.filter(
        pk__in=fitted.values("equipment__equipment_type") if advice.part_id else [advice.equipment_type_id]
    )
    amounts = {site["id"]: site["amount"] for site in advice.by_location if site["amount"]}
    locations = list(Location.objects.filter(pk__in=amounts))
    for kind in types:
        component_id = advice.basis["components"].get(str(kind.pk)) if advice.part_id else advice.component_id
        if not advice.by_location:
            yield Scope(kind, component_id, None, advice.amount)
        for location in locations:
            within = Location.objects.ids_within([location.pk]) if advice.part_id else None
            if not within or fitted.filter(equipment__equipment_type=kind, equipment__location__in=within).exists():
                yield Scope(kind, component_id, location, amounts[location.pk])


@dataclass
class _Drafter:
    advice: Advice
    jobs: dict[int, LastJob | None] = field(default_factory=dict)

    def __post_init__(self) -> None:
        advice, self.inspects = self.advice, self.advice.proposal == Proposal.INSPECT
        stored = Plan.objects.select_related("equipment", "equipment_type", "location", "template", "component")
        self.present = list(stored.filter(key__in=[code_key(code) for code in advice.basis["plans"]], is_active=True))
        earlier = Decision.objects.filter(topic=advice.topic).values("plans")
        self.paused_by_advice = list(stored.filter(pk__in=earlier, is_active=False))

    def drafts(self) -> list[PlanDraft]:
        drafts: list[PlanDraft] = []
        for scope in () if self.advice.proposal == Proposal.STOP else _scopes(self.advice):
            drafts.append(self._draft(scope, drafts))
        kept = {draft.plan.pk for draft in drafts}
        pauses_inspections = self.advice.proposal in (Proposal.STOP, Proposal.INSPECT)
        for plan in self.present:
            if plan.pk not in kept and (plan.kind != WorkKind.INSPECTION or pauses_inspections):
                drafts.append(PlanDraft(plan, copy(plan)))
                plan.is_active = False
        return drafts

    def _alike(self, candidates: Sequence[Plan], scope: Scope) -> list[Plan]:
        return [p for p in candidates if (p.kind == WorkKind.INSPECTION) == self.inspects and scope.is_owner_of(p)]

    def _draft(self, scope: Scope, drafts: Sequence[PlanDraft]) -> PlanDraft:
        present = self._alike(self.present, scope)
        paused = [p for p in self._alike(self.paused_by_advice, scope) if p.component_id in (None, scope.component_id)]
        reused = next((plan for plan in (*present, *paused) if plan.location == scope.location), None)
        plan = reused or self._new_plan(scope, [draft.plan.code for draft in drafts])
        before, succeeded = reused and copy(reused), None
        if not reused and present:
            succeeded = max(present, key=lambda former: bool(former.template_id))
            _inherit(plan, succeeded)
        self._set_rule(plan, scope)
        plans.complete(Change(plan, before, None))
        return PlanDraft(plan, before, None if plan.template_id else self._take_job(plan, scope), succeeded)

    def _set_rule(self, plan: Plan, scope: Scope) -> None:
        advice = self.advice
        plan.is_active, plan.every, plan.meter = True, None, None
        plan.every_use = None if self.inspects else round(Decimal(scope.amount or 0), 2)
        plan.ages = ", ".join(f"{age:.10g}" for age in advice.basis["ages"]) if self.inspects else ""
        plan.counter = Counter.OPERATING_HOURS if advice.unit == HOURS else Counter.METER
        plan.timing = Timing.FLOATING if advice.proposal == Proposal.OVERHAUL else Timing.RENEWAL
        plan.part = advice.part
        # Without a component, every failure of the machine would restart the count.
        plan.component_id = plan.component_id or scope.component_id

    def _take_job(self, plan: Plan, scope: Scope) -> LastJob | None:
        if scope.type_id not in self.jobs:
            self.jobs[scope.type_id] = last_job(self.advice, scope.type_id, scope.component_id)
        job = self.jobs[scope.type_id]
        if job is None or (plan.estimated_hours and not job.steps and not job.parts):
            return None
        plan.estimated_hours = plan.estimated_hours or job.hours
        plan.description = "\n".join(filter(None, [plan.description, job.origin()]))
        return job

    def _new_plan(self, scope: Scope, reserved_codes: Sequence[str]) -> Plan:
        owner, item, inspects = scope.owner, self.advice.part or self.advice.component, self.inspects
        length = 17 if scope.location else 25
        words = [
            owner.code,
            item and item.code,
            "INSPECT" if inspects else "RENEW",
            scope.location and scope.location.code,
        ]
        code = free_code("-".join(word[:length] for word in words if word).upper(), reserved_codes)
        name = (_("Inspect: %s") if inspects else _("Replace: %s") if item else _("Overhaul: %s")) % (
            item or owner
        ).name
        covered: dict[str, Any] = {"equipment" if isinstance(owner, Equipment) else "equipment_type": owner}
        plan = Plan(code=code, name=name[:200], location=scope.location, notice_days=NOTICE_DAYS, **covered)
        plan.kind, plan.component_id = WorkKind.INSPECTION if inspects else WorkKind.SYSTEMATIC, scope.component_id
        plan.renews_machine, plan.stops_machine = not (item or inspects), not inspects
        plan.pending_links["renews"] = [plan.component] if plan.component and not inspects else []
        if self.advice.part and not inspects:
            plan.description = _("Issue the new part to this order, so that its fitting is recorded.")
        return plan


def _inherit(plan: Plan, former: Plan) -> None:
    for name in INHERITED:
        setattr(plan, name, getattr(former, name) or getattr(plan, name))
    plan.pending_links["assignees"] = list(former.assignees.filter(is_active=True))
