from datetime import date
from decimal import Decimal

import pytest

from cmms.core.errors import RuleBroken
from tests.samples import store
from tests.workshop import add_order, add_trade, fresh
from workorders.models import Labour, LabourRate, Step
from workorders.services.labour import labour
from workorders.services.orders import orders
from workorders.services.steps import steps


def test_labour_costs_the_rate_of_its_day_for_good(pump):
    order, fitter = add_order(pump, material_cost=5), add_trade(rate=30)
    raised = store(LabourRate(trade=fitter, valid_from=date(2024, 1, 1), rate=40))
    for day in (date(2023, 12, 31), date(2024, 1, 1)):
        store(Labour(order=order, trade=fitter, worked_on=day, hours=Decimal("1.5")))

    raised.rate = 99
    store(raised)
    orders.save(order, by=None)

    assert (fresh(order).labour_hours, fresh(order).cost) == (3, 45 + 60 + 5)


def test_labour_without_a_rate_says_what_is_missing(pump):
    with pytest.raises(RuleBroken, match="no rate"):
        store(Labour(order=add_order(pump), trade=add_trade(), worked_on=date(1999, 1, 1), hours=1))


def test_deleted_labour_leaves_the_total(pump):
    order = add_order(pump)

    labour.delete(store(Labour(order=order, trade=add_trade(), hours=2)), by=None)

    assert fresh(order).cost == 0


def test_a_steps_actual_hours_are_booked_once(pump):
    order = add_order(pump)
    step = store(Step(order=order, operation="Weld", trade=add_trade(rate=30), actual_hours=2))
    step.actual_hours = 3
    store(step)
    assert (order.labour.count(), fresh(order).cost) == (1, 90)

    steps.delete(step, by=None)

    assert fresh(order).cost == 0
