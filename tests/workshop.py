"""Helpers that put work orders into the plant. Times are hours from plant.START."""

from datetime import date

from tests.plant import at
from tests.samples import store
from workorders.models import JobStep, JobTemplate, LabourRate, Trade, WorkOrder
from workorders.services import flow
from workorders.services.orders import orders

INSTANTS = ("stopped_at", "restarted_at", "started_at", "completed_at")


def add_order(machine, by=None, renews=(), assignees=(), **fields):
    fields = {"title": "Repair", **{n: at(value) if n in INSTANTS else value for n, value in fields.items()}}
    order = WorkOrder(equipment=machine, **fields)
    order.pending_links.update(renews=list(renews), assignees=list(assignees))
    return orders.save(order, by=by)


def add_trade(code="FITTER", rate=30):
    trade = store(Trade(code=code, name=code.title()))
    store(LabourRate(trade=trade, valid_from=date(2000, 1, 1), rate=rate))
    return trade


def add_template(*operations, code="JOB", **fields):
    template = store(JobTemplate(code=code, name=code.title(), **fields))
    for operation in operations:
        store(JobStep(template=template, operation=operation, standard_hours=1))
    return template


def carry_out(order, by=None, **completion):
    flow.start(order, by=by)
    flow.complete(order, by=by, **completion)
    return order


def fresh(record):
    return type(record).objects.get(pk=record.pk)
