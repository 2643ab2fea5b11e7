"""Helpers for plans, in days from today. Orders follow a change once it commits, so these tests commit for real."""

from datetime import timedelta

from django.utils import timezone

from equipment.models import Meter, MeterReading
from tests.samples import linked, store
from tests.workshop import fresh
from workorders.models import Plan
from workorders.models.terms import OPEN
from workorders.scheduling import load
from workorders.services import flow


def day(days):
    return timezone.localdate() + timedelta(days)


def moment(days):
    return timezone.now() + timedelta(days)


def add_plan(machine=None, starts=0, code="PM", assignees=(), renews=(), **fields):
    plan = Plan(**{"code": code, "name": "Service", "equipment": machine, "starts_on": day(starts), **fields})
    return store(linked(plan, assignees=list(assignees), renews=list(renews)))


def add_meter(machine, *readings, **fields):
    meter = store(Meter(code=f"{machine.code}-H", equipment=machine, **{"is_clock": True, **fields}))
    for days, value in readings:
        read(meter, days, value)
    return meter


def read(meter, days, value, **fields):
    return store(MeterReading(meter=meter, read_at=moment(days), value=value, **fields))


def edit(record, **fields):
    record = fresh(record)
    for name, value in fields.items():
        setattr(record, name, value)
    return store(record)


def open_order(plan):
    """The plan's one open order, or None."""
    found = list(plan.orders.filter(status__in=OPEN))
    assert len(found) <= 1
    return found[0] if found else None


def finish(order, days=0):
    flow.start(order, by=None)
    order = edit(order, started_at=moment(days))
    flow.complete(order, completed_at=moment(days), by=None)
    return order


def next_due(plan):
    [schedule] = load([fresh(plan)])
    return schedule.next_due
