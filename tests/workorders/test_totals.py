from decimal import Decimal

from tests.plant import add_part
from tests.samples import store
from tests.stores import add_store, held, move
from tests.workshop import add_order, add_trade, fresh
from workorders.models import Labour, LabourRate, Manufacture, Stage


def test_an_order_costs_its_labour_parts_material_contractor_and_other_costs(pump):
    order, part = add_order(pump, material_cost=300, contractor_cost=4000, other_cost=Decimal("0.55")), add_part()
    assert fresh(order).cost == Decimal("4300.55")

    store(Labour(order=order, trade=add_trade(rate=30), hours=2))
    move("receipt", part, 5, 4)
    move("issue", part, 2, order=order)

    assert fresh(order).cost == Decimal("4368.55")


def test_each_entry_of_labour_is_rounded_to_the_cent(pump):
    order, trade = add_order(pump), add_trade(rate=Decimal("30.15"))

    for _ in range(2):
        store(Labour(order=order, trade=trade, hours=Decimal("0.25")))

    assert fresh(order).labour_cost == 2 * Decimal("7.54")


def test_corrected_hours_keep_the_rate_that_they_were_booked_at(pump):
    order = add_order(pump)
    entry, rate = store(Labour(order=order, trade=add_trade(rate=30), hours=1)), LabourRate.objects.get()
    rate.rate = 99
    store(rate)

    entry.hours = 2
    store(entry)

    assert fresh(order).cost == 60


def test_each_stage_of_a_made_part_costs_its_own_trades_rate(pump):
    shaft = add_part("SHAFT")
    made = store(Manufacture(order=add_order(pump), part=shaft, quantity=8, material_cost=51, store=add_store()))
    work = [(add_trade("TURNER", 30), 2), (add_trade("WELDER", 50), 1), (None, 3)]

    for stage in [store(Stage(manufacture=made, operation="Work", trade=trade, hours=n)) for trade, n in work]:
        stage.inspection = "pass"
        store(stage)

    assert (held(shaft).value, held(shaft).unit_cost) == (51 + 60 + 50, Decimal("20.125"))
