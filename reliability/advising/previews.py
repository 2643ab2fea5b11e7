"""The changes that applying advice would make, in words, as far as a user may see them."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from cmms.core.display import exact
from cmms.core.errors import RuleBroken
from cmms.core.models import User
from equipment.models import Equipment
from reliability.advising import decisions, sentences
from reliability.advising.changes import MinimumChange, PlanChanges, VisitChange, changes_of
from reliability.advising.plan_drafts import PlanDraft, PlanEvent
from reliability.models import Advice
from workorders.models import JobPart, JobStep, Occurrence, Plan, WorkOrder
from workorders.scheduling import wording
from workorders.scheduling.due_orders import untouched
from workorders.scheduling.spreading import FirstOrder


@dataclass(frozen=True)
class PlanPreview:
    plan: Plan
    event: PlanEvent
    covers: str
    rule: str
    # Empty for a new plan.
    former_rule: str
    # Where its steps, parts and hours come from. These are empty for a plan that is paused.
    origin: str = ""
    steps: list[JobStep] = field(default_factory=list)
    parts: list[JobPart] = field(default_factory=list)
    hours: Decimal | None = None


@dataclass(frozen=True)
class OrderPreview:
    equipment: Equipment
    due_on: date | None
    plan: Plan | None = None
    age: float | None = None
    unit: str = ""
    is_overdue: bool = False
    # An open order that takes the place of a new one.
    existing: WorkOrder | None = None


@dataclass(frozen=True)
class Preview:
    summary: str
    warnings: list[str]
    fingerprint: str
    # Why this user cannot apply it, if so.
    refusal: str
    effects: list[str] = field(default_factory=list)
    plans: list[PlanPreview] = field(default_factory=list)
    orders: list[OrderPreview] = field(default_factory=list)


def preview(advice: Advice, user: User) -> Preview:
    """What applying would do now. Stores nothing, and raises Conflict for advice that is not the user's to apply."""
    decisions.check_decidable(advice, decisions.is_applicable, user)
    changes, refusal = changes_of(advice), ""
    try:
        changes.check(user)
    except RuleBroken as error:
        refusal = str(error)
    shown = Preview(sentences.headline(advice), sentences.warnings(advice), changes.fingerprint, refusal)
    if isinstance(changes, PlanChanges):
        _add_plans(shown, changes, user)
    elif isinstance(changes, VisitChange):
        _add_visit(shown, changes.order)
    else:
        _add_minimum(shown, changes)
    return shown


def _add_minimum(shown: Preview, change: MinimumChange) -> None:
    part = change.part
    words = {"part": part, "old": exact(part.minimum or 0), "new": exact(change.minimum), "unit": part.unit}
    shown.effects.append(_("The minimum of %(part)s will go from %(old)s to %(new)s %(unit)s.") % words)
    shown.effects.append(_("Nothing is bought yet: the reorder list follows the new minimum."))


def _add_visit(shown: Preview, order: WorkOrder) -> None:
    words = {"order": order if order.pk else order.title, "machine": order.equipment}
    moved = _("The order “%(order)s” will be brought forward to %(day)s.")
    made = _("The order “%(order)s” will be planned on %(machine)s for %(day)s, with high priority.")
    shown.effects.append((moved if order.pk else made) % (words | {"day": date_format(order.due_on or date.max)}))
    shown.effects.append(_("This advice comes back if the order is cancelled or slips past the limit."))
    shown.orders.append(OrderPreview(order.equipment, order.due_on, existing=order if order.pk else None))


def _add_plans(shown: Preview, changes: PlanChanges, user: User) -> None:
    firsts = [first for first in changes.firsts if _is_within(first.machine.location_id, user)]
    drafts = [draft for draft in changes.drafts if _is_visible(draft.plan, firsts, user)]
    shown.plans.extend(_described(draft, user) for draft in drafts)
    shown.orders.extend(
        OrderPreview(first.machine, first.due_on, first.plan, first.age, first.unit, first.is_overdue, first.in_hand)
        for first in firsts
    )
    sites = [site for site in changes.advice.by_location if _is_within(site["id"], user)]
    sentence = _("At %s no plan pays, so it runs to failure there.")
    effects = [
        *_plan_counts(drafts),
        *(sentence % site["name"] for site in sites if not site["amount"]),
        _spread_sentence([first.due_on for first in firsts if first.is_overdue and first.due_on]),
        *_paused_orders([draft.plan for draft in drafts if draft.event == "paused"], user),
    ]
    shown.effects.extend(filter(None, effects))


def _is_within(location_id: int | None, user: User) -> bool:
    return user.location_ids is None or location_id in user.location_ids


def _is_visible(plan: Plan, firsts: list[FirstOrder], user: User) -> bool:
    if plan.equipment:
        return _is_within(plan.equipment.location_id, user)
    return not plan.location_id or _is_within(plan.location_id, user) or any(first.plan is plan for first in firsts)


def _plan_counts(drafts: list[PlanDraft]) -> list[str]:
    events = [draft.event for draft in drafts]
    made, paused = events.count("made"), events.count("paused")
    changed = len(events) - made - paused
    counted = [
        (made, ngettext("%d plan will be made.", "%d plans will be made.", made)),
        (changed, ngettext("%d plan will be changed.", "%d plans will be changed.", changed)),
        (paused, ngettext("%d plan will be paused.", "%d plans will be paused.", paused)),
    ]
    return [sentence % count for count, sentence in counted if count]


def _spread_sentence(days: list[date]) -> str:
    if not days:
        return ""
    count, first, last = len(days), min(days), max(days)
    if first == last:
        sentence = ngettext(
            "%(count)d machine is past the interval already, and is due on %(first)s.",
            "%(count)d machines are past the interval already, and are due on %(first)s.",
            count,
        )
    else:
        sentence = _(
            "Machines that are past the interval already: %(count)d. They are spread over the working days from "
            "%(first)s to %(last)s, oldest first."
        )
    return sentence % {"count": count, "first": date_format(first), "last": date_format(last)}


def _paused_orders(paused: list[Plan], user: User) -> list[str]:
    visible = Equipment.objects.visible_to(user)
    opened = list(Occurrence.objects.filter(plan__in=paused, closed_at=None, equipment__in=visible))
    withdrawn = len(untouched(opened, lock=False))
    kept = len(opened) - withdrawn
    going = ngettext(
        "%d untouched order of a paused plan will be withdrawn.",
        "%d untouched orders of paused plans will be withdrawn.",
        withdrawn,
    )
    staying = ngettext(
        "%d order of a paused plan is in hand, and stays.", "%d orders of paused plans are in hand, and stay.", kept
    )
    return [sentence % count for count, sentence in ((withdrawn, going), (kept, staying)) if count]


def _described(draft: PlanDraft, user: User) -> PlanPreview:
    plan, job = draft.plan, draft.job
    former_rule = wording.how_often(draft.before) if draft.before else ""
    heading = (plan, draft.event, _covers(plan), wording.rule(plan), former_rule)
    if not plan.is_active:
        return PlanPreview(*heading)
    if job:
        origin = job.origin(is_named=_is_within(job.source.equipment.location_id, user))
        return PlanPreview(*heading, origin, job.steps, job.parts, plan.estimated_hours)
    steps = list(JobStep.objects.filter(template=plan.template_id or 0))
    parts = list(JobPart.objects.filter(template=plan.template_id or 0).select_related("part"))
    return PlanPreview(*heading, _own_origin(draft), steps, parts, plan.estimated_hours)


def _covers(plan: Plan) -> str:
    if not plan.equipment_type:
        return str(plan.equipment)
    words = {"type": plan.equipment_type.name, "location": plan.location and plan.location.name}
    if plan.location:
        return _("Machines of the type %(type)s in %(location)s") % words
    return _("Every machine of the type %(type)s") % words


def _own_origin(draft: PlanDraft) -> str:
    if not draft.plan.template_id:
        return _("No earlier job gives its steps and parts. Give the plan a job template to add them.")
    if draft.succeeds:
        return _("Steps, parts and hours are those of the plan %s.") % draft.succeeds.code
    return _("It keeps the steps, parts and hours that it has.")
