"""Turns the visits that are due into orders, with the work of the services that they include."""

from collections.abc import Collection, Sequence

from django.utils.translation import gettext as _

from cmms.core.batches import in_batches
from cmms.core.languages import site_language
from cmms.core.models import User
from equipment.models import EquipmentType
from workorders.leavers.rules import still_here
from workorders.models import Inclusion, MaterialLine, Priority, WorkOrder
from workorders.models.terms import unless_normal
from workorders.repair_cycle import repair_name
from workorders.scheduling.jobs import Job, Jobs, Visit
from workorders.services.orders import orders
from workorders.services.sequence import carry_dependencies
from workorders.services.sheets import materials
from workorders.services.steps import copy_of, steps

MOST_HOURS = 999_999


def store_orders(visits: Sequence[Visit], missed: Sequence[int], *, by: User | None, reason: str) -> list[WorkOrder]:
    listed = set(EquipmentType.components.through.objects.values_list("equipmenttype", "component"))
    drafts = [_draft(visit, count, listed) for visit, count in zip(visits, missed, strict=True)]
    compound = [(order, v) for order, v in zip(drafts, visits, strict=True) if v.included or v.cycle_index is not None]
    jobs = Jobs(visit for _order, visit in compound)
    with site_language():
        for order, visit in compound:
            _combine(order, visit, jobs.of(visit))
    orders.save_all(drafts, by=by, reason=reason)
    Inclusion.objects.bulk_create(Inclusion(order=order, plan=plan) for order, v in compound for plan in v.included)
    for batch in in_batches((order, jobs.of(visit)) for order, visit in compound):
        _add_steps(batch, by)
        _add_parts(batch, by)
    return drafts


def _draft(visit: Visit, missed: int, listed: Collection[tuple[int, int]]) -> WorkOrder:
    plan, machine, plans = visit.plan, visit.equipment, (visit.plan, *visit.included)
    order = WorkOrder(plan=plan, equipment=machine, due_on=visit.due_on, missed=missed, **plan.order_fields())
    order.priority = unless_normal(plan.priority)
    order.template, order.included_plan_ids = plan.template, [each.pk for each in visit.included]
    # The work is still owed when someone has left, or the type has dropped a component.
    if (machine.equipment_type_id, plan.component_id) in listed:
        order.component = plan.component
    renewed = dict.fromkeys(component for each in plans for component in each.renews.all())
    order.pending_links["renews"] = [c for c in renewed if (machine.equipment_type_id, c.pk) in listed]
    crews = (still_here(each.assignees.all()) for each in plans)
    order.pending_links["assignees"] = list(next((crew for crew in crews if crew), []))
    return order


def _combine(order: WorkOrder, visit: Visit, job: Job) -> None:
    plans = (visit.plan, *visit.included)
    order.template, order.repair_class, order.stops_machine = job.template, visit.repair_class, job.stops_machine
    order.estimated_hours = min(job.hours, MOST_HOURS) or None
    order.priority = unless_normal(max((plan.priority for plan in plans), key=Priority.values.index))
    order.renews_machine = any(each.renews_machine for each in (*plans, job.norm) if each)
    if visit.cycle_index is not None:
        order.title = f"{repair_name(visit.repair_class)} · {order.title}"[:200]
    texts = [order.description or (job.template.description if job.template else "")]
    if visit.included:
        texts.append(_("Includes: %s.") % "; ".join(plan.name for plan in visit.included))
    texts += [plan.description or (plan.template.description if plan.template else "") for plan in visit.included]
    order.description = "\n\n".join(filter(None, dict.fromkeys(texts)))


def _add_steps(jobs: Sequence[tuple[WorkOrder, Job]], by: User | None) -> None:
    """Saving an order has copied its own template. These follow."""
    pairs, added = [], []
    for order, job in jobs:
        copies = {row.pk: copy_of(row, order) for row in job.steps}
        template_steps = [row for row in job.steps if row.template_id == order.template_id]
        # These copies only stand for the stored steps, so that the added ones can wait for them.
        for number, row in enumerate(template_steps, 1):
            copies[row.pk].position = number
        pairs += [(row, copies[row.pk]) for row in job.steps] + [(row, copies[kept.pk]) for row, kept in job.repeats]
        added += [copies[row.pk] for row in job.steps if row.template_id != order.template_id]
    carry_dependencies(pairs)
    steps.save_all(added, by=by)


def _add_parts(jobs: Sequence[tuple[WorkOrder, Job]], by: User | None) -> None:
    stored = MaterialLine.objects.filter(order__in=[order for order, _job in jobs])
    asked, lines = {(line.order_id, line.part_id): line for line in stored}, []
    for order, job in jobs:
        for part_id, row in job.parts.items():
            line = asked.get((order.pk, part_id)) or MaterialLine(order=order, part_id=part_id, is_planned=True)
            if line.pk is None or line.quantity != row.quantity:
                line.quantity = row.quantity
                lines.append(line)
    materials.save_all(lines, by=by)
