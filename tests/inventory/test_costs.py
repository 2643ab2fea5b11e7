from decimal import Decimal

import pytest

from equipment.models import Supplier
from inventory import reordering, valuation
from inventory.models import Offer, Purchase, PurchaseLine, Refurbishment
from inventory.services import refurbishing
from inventory.services.stock import reverse
from tests.plant import add_part, at, fit
from tests.samples import store
from tests.stores import add_store, held, move
from tests.workshop import add_order

pytestmark = pytest.mark.django_db


def test_a_reversed_receipt_takes_no_more_value_than_is_left():
    part = add_part()
    move("receipt", part, 3, 0)
    dear = move("receipt", part, 1, 100)
    move("issue", part, 2)

    reverse(dear, reason="Wrong price", by=None)

    assert (held(part).on_hand, held(part).value) == (1, 0)


def test_a_return_is_taken_off_the_years_use(admin, pump):
    part, order = add_part(), add_order(pump)
    move("receipt", part, 5, 10)
    move("issue", part, 3, order=order)
    move("return", part, 1, order=order)

    assert [(row.used, row.used_value) for row in valuation.yearly_use(admin)] == [(2, 20)]


def test_units_that_are_repaired_together_share_the_cost(pump):
    part = add_part(is_tracked=True, is_repairable=True)
    fitted = fit(part, pump, 0, quantity=4)
    fitted.removed_at, fitted.removal_reason = at(100), "failure"
    store(fitted)

    refurbishing.restock(Refurbishment.objects.get(), store=add_store(), repair_cost=Decimal(300), by=None)

    assert (held(part).refurbished, held(part).unit_cost, held(part).value) == (4, 75, 300)


def test_a_purchase_takes_the_suppliers_price_before_the_list_price():
    part, dealer = add_part(unit_cost=3), store(Supplier(code="DEALER", name="Dealer"))
    store(Offer(part=part, supplier=dealer, price=Decimal("2.25")))

    line = store(PurchaseLine(purchase=store(Purchase(supplier=dealer, store=add_store())), part=part, quantity=3))

    assert line.amount == Decimal("6.75")


def test_without_a_usual_supplier_the_cheapest_offer_is_proposed_in_whole_packs(admin):
    part = add_part(minimum=11)
    for code, price in {"DEAR": 9, "CHEAP": 2, "FAIR": 5}.items():
        store(Offer(part=part, supplier=store(Supplier(code=code, name=code)), price=price, pack_size=10))

    [row] = reordering.shortfalls(admin)

    assert (row.supplier.code, row.quantity, row.amount) == ("CHEAP", 20, 40)
