"""Keeps the past of smaller plans in step with the orders that include their work."""

from collections.abc import Sequence

from cmms.core.batches import in_batches
from equipment.models import Equipment
from workorders.models import Inclusion, Occurrence, Plan, WorkOrder
from workorders.scheduling.nesting import done_within, instant_of
from workorders.scheduling.queries import load
from workorders.scheduling.schedule import Due


def count_included_work(changed: Sequence[WorkOrder]) -> None:
    """Record the included work of completed orders as done, and forget that of reopened ones."""
    for batch in in_batches(changed):
        Occurrence.objects.filter(done_within__in=batch).delete()
        done = Inclusion.objects.filter(order__in=[order for order in batch if order.completed_at])
        if inclusions := list(done.select_related("order__occurrence")):
            Occurrence.objects.bulk_create(_occurrences(inclusions))


def _occurrences(inclusions: Sequence[Inclusion]) -> list[Occurrence]:
    plans = Plan.objects.filter(pk__in={pk for row in inclusions for pk in (row.plan_id, row.order.plan_id)})
    machines = Equipment.objects.filter(pk__in={row.order.equipment_id for row in inclusions})
    schedules = {schedule.pair: schedule for schedule in load(plans, machines)}
    rows = []
    for inclusion in inclusions:
        order = inclusion.order
        larger, smaller = (schedules.get((pk or 0, order.equipment_id)) for pk in (order.plan_id, inclusion.plan_id))
        if not (smaller and order.completed_at):
            continue
        occurrence, at = order.occurrence, order.completed_at
        due_at = (
            instant_of(larger, Due(occurrence.early_for or occurrence.due_on, use=occurrence.due_use)) if larger else at
        )
        past = done_within(smaller, due_at, at)
        marks = {"due_on": past.due_on, "due_use": past.due_use, "raised_at": at, "closed_at": at}
        rows.append(Occurrence(plan=smaller.plan, equipment=smaller.machine, done_within=order, is_done=True, **marks))
    return rows
