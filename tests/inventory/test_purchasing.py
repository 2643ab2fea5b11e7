from datetime import timedelta
from decimal import Decimal

import pytest
from django.utils import timezone

from cmms.core.errors import Conflict
from equipment.models import Supplier
from inventory.models import Movement, Offer, Purchase
from inventory.services import purchasing, stock
from tests import paper, plant
from tests.samples import store
from tests.stores import add_store, held, move
from tests.workshop import fresh


@pytest.fixture
def dealer(db):
    return store(Supplier(code="DEALER", name="Țeavă és Csapágy"))


@pytest.fixture
def bolt(dealer):
    part = plant.add_part("BOLT", minimum=30, unit_cost=3)
    store(Offer(part=part, supplier=dealer, price=2, pack_size=25, lead_time_days=10))
    move("receipt", part, 4, 2, moved_at=plant.at(0))
    return part


@pytest.fixture
def purchase(api, bolt):
    api.post("/api/v1/reorder-list/order/", {"parts": ["bolt"], "store": "MAIN"})
    purchasing.place(Purchase.objects.get(), ordered_on=timezone.localdate() - timedelta(days=14), by=None)
    return Purchase.objects.get()


def listed(api, name="reorder-list"):
    return api.get(f"/api/v1/{name}/").json()["results"]


def on_order(api):
    return Decimal(listed(api, "parts")[0]["on_order"])


def test_the_list_proposes_whole_packs_up_to_the_minimum(api, bolt):
    [row] = listed(api)

    assert (row["part"], row["supplier"], Decimal(row["quantity"])) == ("BOLT", "DEALER", 50)


def test_stock_counts_over_the_stores_that_the_user_sees(api, api_as, bolt):
    add_store("PIT", location=plant.add_location("SOUTH"))
    move("receipt", bolt, 26, 2, store="PIT")
    north = plant.add_user("storekeeper", plant.add_location("NORTH"))

    assert (listed(api), [row["available"] for row in listed(api_as(north))]) == ([], ["4.000"])


@pytest.mark.parametrize("most_named", [0, 900])
def test_the_usual_supplier_goes_before_a_cheaper_one(api, bolt, dealer, monkeypatch, most_named):
    monkeypatch.setattr("inventory.reordering.MOST_NAMED", most_named)
    store(Offer(part=plant.add_part("AMPLE"), supplier=dealer, price=1))
    bolt.supplier = store(Supplier(code="USUAL", name="Usual"))
    store(Offer(part=store(bolt), supplier=bolt.supplier, price=9))

    assert [(row["supplier"], Decimal(row["quantity"])) for row in listed(api)] == [("USUAL", 26)]


def test_a_part_is_not_drafted_twice(pages, api, bolt):
    first = pages.post("/reorder-list/", {"parts": ["BOLT"], "store": "MAIN"})
    second = api.post("/api/v1/reorder-list/order/", {"parts": ["BOLT"], "store": "MAIN"})

    assert (first.status_code, second.status_code, Purchase.objects.count(), on_order(api)) == (302, 409, 1, 0)


def test_a_technician_drafts_nothing(pages_as, api_as, bolt):
    user, entry = plant.add_user("technician"), {"parts": ["BOLT"], "store": "MAIN"}

    assert pages_as(user).post("/reorder-list/", entry).status_code == 403
    assert api_as(user).post("/api/v1/reorder-list/order/", entry).status_code == 403


def test_a_placed_order_is_on_order_and_leaves_the_list(api, purchase):
    assert (on_order(api), listed(api)) == (50, [])
    assert purchase.lines.get().promised_on == purchase.ordered_on + timedelta(days=10)


def test_an_order_is_received_in_part_and_then_in_full(api, bolt, purchase):
    purchasing.receive(purchase.lines.get(), delivered=Decimal(20), unit_cost=Decimal(3), by=None)
    assert (fresh(purchase).status, on_order(api)) == ("partly-received", 30)

    answers = [api.post(f"/api/v1/purchase-orders/{purchase.pk}/receive/", {}) for _ in range(2)]

    assert [answer.status_code for answer in answers] == [200, 409]
    assert (fresh(purchase).status, held(bolt).on_hand, held(bolt).value) == ("received", 54, 4 * 2 + 20 * 3 + 30 * 2)


def test_more_than_is_awaited_is_refused(purchase):
    with pytest.raises(Conflict, match="Only 50 are still awaited"):
        purchasing.receive(purchase.lines.get(), delivered=Decimal(51), by=None)


def test_a_reversed_receipt_is_awaited_again_and_is_no_lead_time(api, purchase):
    purchasing.receive_all(purchase, by=None)
    assert [(row["lead_time_days"], row["days_seen"]) for row in listed(api, "offers")] == [(10, 14)]

    stock.reverse(Movement.objects.get(purchase_line__isnull=False), reason="Wrong parts", by=None)

    assert (fresh(purchase).status, on_order(api), listed(api, "offers")[0]["days_seen"]) == ("ordered", 50, None)


def test_cancelling_keeps_what_arrived(api, bolt, purchase):
    purchasing.receive(purchase.lines.get(), delivered=Decimal(5), by=None)

    purchasing.cancel(purchase, by=None)

    assert (on_order(api), held(bolt).on_hand, len(listed(api))) == (0, 9, 1)


def test_a_placed_order_changes_only_its_dates(api, purchase):
    line, order = f"/api/v1/purchase-lines/{purchase.lines.get().pk}/", f"/api/v1/purchase-orders/{purchase.pk}/"
    add_store("OTHER")

    refused = [api.patch(line, {"price": 1}), api.delete(line), api.delete(order), api.patch(order, {"store": "OTHER"})]

    assert {answer.status_code for answer in refused} == {409}
    assert api.patch(line, {"promised_on": "2040-01-01"}).status_code == 200


def test_the_pdf_names_the_supplier_and_the_total(api, purchase):
    text = paper.text_of(api.get(f"/api/v1/purchase-orders/{purchase.pk}/pdf/").content)

    assert "Țeavă és Csapágy" in text
    assert "100.00" in text
