"""Applying and dismissing advice. Nothing else turns advice into a change."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from cmms.core.access import PLANNERS
from cmms.core.errors import Conflict
from cmms.core.languages import site_language
from cmms.core.models import User
from cmms.core.services import Change, RecordService
from cmms.core.text import code_key
from equipment.models import HOURS, EquipmentType
from inventory.models import Installation, Part
from inventory.services import parts
from reliability.advising import sentences
from reliability.keys import Topic
from reliability.models import Advice, AdviceKind, AdviceStatus, Decision, Proposal
from reliability.signals import subjects_changed
from workorders.models import Plan, Priority, WorkKind, WorkOrder
from workorders.models.plans import Counter, Timing
from workorders.services.orders import orders
from workorders.services.plans import free_code, plans

NOTICE_DAYS = 7


class DecisionService(RecordService[Decision]):
    def announce(self, changes: Sequence[Change[Decision]]) -> None:
        subjects_changed.send(Decision, subjects={Topic(change.record.topic).population.subject for change in changes})


decisions = DecisionService()


def is_open(advice: Advice) -> bool:
    return advice.status == AdviceStatus.OPEN


def is_applicable(advice: Advice) -> bool:
    return advice.status in (AdviceStatus.OPEN, AdviceStatus.DISMISSED)


def _claimed(advice: Advice, status: AdviceStatus, is_allowed: Callable[[Advice], bool], by: User | None) -> Advice:
    stored = Advice.objects.select_for_update().filter(pk=advice.pk).first()
    if stored is None or not is_allowed(stored):
        raise Conflict(_("This advice is no longer open."))
    if by and by.role not in PLANNERS and stored.kind != AdviceKind.STOCK:
        raise Conflict(_("Only a planner decides on advice that changes the work."))
    Advice.objects.filter(pk=advice.pk).update(status=status)
    return stored


def _record(advice: Advice, reason: str, by: User | None, *, is_applied: bool, changed: Sequence[Plan] = ()) -> None:
    same = (
        "topic",
        "kind",
        "proposal",
        "amount",
        "yearly_saving",
        "is_estimated",
        "basis",
        "equipment",
        "equipment_type",
        "component",
        "part",
    )
    with site_language():
        summary = sentences.headline(advice)
    decision = Decision(
        is_applied=is_applied,
        reason=reason,
        summary=summary,
        **{n: getattr(advice, n) for n in same},
    )
    decision.pending_links["plans"] = list(changed)
    decisions.save(decision, by=by)


@transaction.atomic
def dismiss(advice: Advice, *, reason: str, by: User | None) -> None:
    """Dismiss the advice until the evidence changes materially."""
    _record(_claimed(advice, AdviceStatus.DISMISSED, is_open, by), reason, by, is_applied=False)


@transaction.atomic
def apply(advice: Advice, *, by: User | None) -> None:
    """Create or change the plans, or the minimum, as proposed."""
    advice = _claimed(advice, AdviceStatus.APPLIED, is_applicable, by)
    reason = _("Advice applied: %s") % sentences.proposed(advice)
    changed = APPLIERS.get(advice.kind, _change_plans)(advice, reason, by)
    _record(advice, "", by, is_applied=True, changed=changed)


def _set_minimum(advice: Advice, reason: str, by: User | None) -> list[Plan]:
    part = Part.objects.get(pk=advice.part_id or 0)
    part.minimum = Decimal(int(advice.amount or 0))
    parts.save(part, by=by, reason=reason)
    return []


def _change_plans(advice: Advice, reason: str, by: User | None) -> list[Plan]:
    """Create or change one plan for each type. Other plans for the same job are paused, but inspections stay."""
    present = list(Plan.objects.filter(key__in=[code_key(code) for code in advice.basis["plans"]], is_active=True))
    inspects, changed = advice.proposal == Proposal.INSPECT, list[Plan]()
    for scope, component in () if advice.proposal == Proposal.STOP else _scopes(advice):
        alike = (p for p in present if (p.kind == WorkKind.INSPECTION) == inspects)
        plan = next((p for p in alike if all(getattr(p, n) == v for n, v in scope.items())), None)
        with site_language():
            plan = plan or _new_plan(advice, scope, component, changed)
        plan.every, plan.meter = None, None
        plan.every_use = None if inspects else round(Decimal(advice.amount or 0), 2)
        plan.ages = ", ".join(f"{age:.10g}" for age in advice.basis["ages"]) if inspects else ""
        plan.counter = Counter.OPERATING_HOURS if advice.unit == HOURS else Counter.METER
        plan.timing = Timing.FLOATING if advice.proposal == Proposal.OVERHAUL else Timing.RENEWAL
        plan.part_id = advice.part_id
        changed.append(plan)
    for plan in present:
        if plan not in changed and (
            plan.kind != WorkKind.INSPECTION or advice.proposal in (Proposal.STOP, Proposal.INSPECT)
        ):
            plan.is_active = False
            changed.append(plan)
    for plan in changed:
        plans.save(plan, by=by, reason=reason)
    return changed


def _scopes(advice: Advice) -> Iterator[tuple[dict[str, Any], int | None]]:
    """The machine or type that each plan covers, and the component that it names."""
    if advice.equipment:
        yield {"equipment": advice.equipment}, None
    elif advice.part:
        fitted = Installation.objects.filter(part=advice.part, removed_at=None, equipment__retired_at=None)
        for kind in EquipmentType.objects.filter(pk__in=fitted.values("equipment__equipment_type")):
            yield {"equipment_type": kind}, advice.basis["components"].get(str(kind.pk))
    else:
        yield {"equipment_type": advice.equipment_type}, advice.component_id


def _new_plan(advice: Advice, scope: dict[str, Any], component_id: int | None, drafts: Sequence[Plan]) -> Plan:
    [owner], item, inspects = scope.values(), advice.part or advice.component, advice.proposal == Proposal.INSPECT
    stem = "-".join(
        filter(None, [owner.code[:25], item and item.code[:25], "INSPECT" if inspects else "RENEW"])
    ).upper()
    code = free_code(stem, [draft.code for draft in drafts])
    name = (_("Inspect: %s") if inspects else _("Replace: %s") if item else _("Overhaul: %s")) % (item or owner).name
    plan = Plan(code=code, name=name[:200], component_id=component_id, notice_days=NOTICE_DAYS, **scope)
    plan.kind = WorkKind.INSPECTION if inspects else WorkKind.SYSTEMATIC
    plan.renews_machine = not (item or inspects)
    plan.pending_links["renews"] = [plan.component] if plan.component and not inspects else []
    if advice.part and not inspects:
        plan.description = _("Issue the new part to this order, so that its fitting is recorded.")
    return plan


def _plan_visit(advice: Advice, reason: str, by: User | None) -> list[Plan]:
    with site_language():
        title, description = _("Before its limit: %s") % advice.basis["point"], sentences.headline(advice)
    order = WorkOrder(
        title=title[:200],
        description=description,
        equipment_id=advice.equipment_id or 0,
        component=advice.component,
        kind=WorkKind.CONDITION_BASED,
        priority=Priority.HIGH,
        due_on=date.fromisoformat(advice.basis["due_on"]),
    )
    order.pending_links["renews"] = [advice.component] if advice.component else []
    orders.save(order, by=by, reason=reason)
    return []


APPLIERS: dict[str, Callable[[Advice, str, User | None], list[Plan]]] = {
    AdviceKind.STOCK: _set_minimum,
    AdviceKind.CONDITION: _plan_visit,
}
