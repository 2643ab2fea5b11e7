from datetime import timedelta
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from cmms.core.models import Notification
from equipment.models import Supplier
from inventory.models import Movement, Offer, Purchase, PurchaseLine
from inventory.services import purchasing
from tests.plant import add_location, add_part, add_user
from tests.samples import store
from tests.stores import add_store, held, move
from tests.workshop import add_order, fresh
from workorders.counter.notices import tell_storekeepers
from workorders.models import MaterialLine
from workorders.services import sheets


@pytest.fixture
def keeper(db):
    return add_user("storekeeper")


@pytest.fixture
def counter(pages_as, keeper):
    return pages_as(keeper)


@pytest.fixture
def seal(db):
    return stocked("SEAL", 10)


def stocked(code, quantity, supplier="ACME"):
    dealer = Supplier.objects.with_code(supplier).first() or store(Supplier(code=supplier, name=supplier))
    part = add_part(code, minimum=5)
    store(Offer(part=part, supplier=dealer, price=2, article=f"400{code}"))
    move("receipt", part, quantity, 2)
    return part


def ordered(part, quantity, days=3, to="MAIN"):
    purchase = store(Purchase(supplier=Supplier.objects.first(), store=add_store(to)))
    promised_on = timezone.localdate() + timedelta(days=days)
    line = store(PurchaseLine(purchase=purchase, part=part, quantity=quantity, price=2, promised_on=promised_on))
    purchasing.place(purchase, by=None)
    return fresh(line)


def told(keeper):
    return list(Notification.objects.filter(user=keeper).order_by("pk").values_list("text", flat=True))


def test_handing_parts_over_approves_and_issues_in_one_step(counter, seal, pump):
    line = store(MaterialLine(order=add_order(pump), part=seal, quantity=4))

    counter.post("/counter/", {"do": "issue", "line": line.pk, "quantity": "3"})

    assert (fresh(line).approval, fresh(line).issued, held(seal).on_hand) == ("approved", 3, 7)
    assert counter.get("/counter/").context["requests"][0].ready == 1


def test_a_refused_issue_approves_nothing(counter, seal, pump):
    line = store(MaterialLine(order=add_order(pump), part=seal, quantity=4))

    page = counter.post("/counter/", {"do": "issue", "line": line.pk, "quantity": "5"})

    assert "Only 4 of this request remain" in page.text
    assert fresh(line).approval == "requested"


def test_a_delivery_is_received_in_part_and_then_in_full(counter, seal):
    line = ordered(seal, 6)

    counter.post("/counter/", {"do": "receive", "line": line.pk, "quantity": "2"})
    assert held(seal).on_hand == 12
    counter.post("/counter/", {"do": "receive-all", "purchase": line.purchase_id})

    assert (held(seal).on_hand, counter.get("/counter/").context["deliveries"]) == (16, [])


def test_ticked_parts_become_one_placed_order_for_each_supplier_and_only_once(counter):
    parts = [stocked("A", 1), stocked("B", 2), stocked("C", 3, "OTHER")]
    sent = {"do": "order", "store": "MAIN", "parts": [p.pk for p in parts]} | {f"quantity-{p.pk}": 9 for p in parts}

    placed = counter.post("/counter/", sent, follow=True).context["placed"]

    assert [(p.supplier.code, p.status, p.amount) for p in placed] == [
        ("ACME", "ordered", 36),
        ("OTHER", "ordered", 18),
    ]
    assert "the list has changed" in counter.post("/counter/", sent).text
    assert Purchase.objects.count() == 2


def test_drafts_from_the_reorder_list_are_placed_together(counter):
    stocked("A", 1), stocked("C", 3, "OTHER")
    drafts = counter.post("/reorder-list/", {"parts": ["A", "C"], "store": "MAIN"}, follow=True).context["drafts"]

    counter.post("/counter/", {"do": "place", "drafts": [draft.pk for draft in drafts]})

    assert [purchase.status for purchase in Purchase.objects.all()] == ["ordered", "ordered"]


def test_a_scan_finds_codes_labels_and_articles(counter, api, seal, pump):
    order, purchase = add_order(pump), ordered(seal, 1).purchase
    label = f"https://old-name.example{held(seal).get_absolute_url()}"
    expected = {" seal ": seal, label: seal, label.upper(): seal, "400SEAL": seal, order.reference: order}
    expected |= {purchase.reference: purchase, purchase.get_absolute_url(): purchase}
    expected |= dict.fromkeys(["nothing", "http://[", "\0", f"/parts/{10**30}/", pump.get_absolute_url()])

    assert {code: counter.get("/counter/", {"scan": code}).context.get("found") for code in expected} == expected
    assert api.get("/api/v1/scan/", {"code": label}).json()["results"][0]["kind"] == "stock"


def test_a_part_scanned_after_an_order_is_issued_to_it(counter, seal, pump):
    order = add_order(pump)
    address = f"/counter/?scan=SEAL&for={order.reference}"
    assert counter.get(address).context["order"] == order

    counter.post(address, {"kind": "issue", "part": "SEAL", "store": "MAIN", "order": order.reference, "quantity": 2})

    assert fresh(order).parts_cost == 4


def test_a_word_offers_the_parts_that_have_it(counter, seal):
    belt = stocked("V-BELT", 1)

    assert counter.get("/counter/", {"scan": "belt"}).context["similar"] == [belt]


def test_an_order_is_named_by_its_bare_number(counter, seal, pump):
    order, issue = add_order(pump), {"kind": "issue", "part": "SEAL", "store": "MAIN", "quantity": 2}

    refused = counter.post("/counter/?scan=SEAL", issue | {"order": order.pk + 1})
    counter.post("/counter/?scan=SEAL", issue | {"order": order.pk})

    assert f"No order has the number “{order.pk + 1}”." in refused.text
    assert (fresh(order).parts_cost, held(seal).on_hand) == (4, 8)


def test_another_sites_delivery_is_neither_shown_nor_received(pages_as, seal):
    add_store("SOUTH", location=add_location("S"))
    line, north = ordered(seal, 6, to="SOUTH"), pages_as(add_user("storekeeper", add_location("N")))

    assert north.get("/counter/", {"scan": line.purchase.reference}).context["matches"] == []
    assert "no longer on the list" in north.post("/counter/", {"do": "receive", "line": line.pk, "quantity": 1}).text


def test_the_page_follows_changes_in_a_fixed_number_of_queries(counter, pump):
    def load(code):
        part = stocked(code, 1, code)
        store(MaterialLine(order=add_order(pump), part=part, quantity=1))
        ordered(part, 1)
        counter.get("/counter/")
        with CaptureQueriesContext(connection) as queries:
            return counter.get("/counter/").context["page_stamp"], len(queries)

    (before, few), (after, more) = load("A"), load("B")

    assert few == more
    assert [counter.get("/counter/", headers={"X-Page-Stamp": s}).status_code for s in (before, after)] == [200, 204]


def test_a_new_request_is_told_once(keeper, seal, pump):
    line = store(MaterialLine(order=add_order(pump), part=seal, quantity=4))
    sheets.approve(line, by=None)

    assert told(keeper) == [f"Requested for {line.order.reference}: {seal}"]


def test_a_late_delivery_is_told_once(keeper, seal):
    late, _on_time = ordered(seal, 1, days=-1), ordered(seal, 1, days=0)

    tell_storekeepers(), tell_storekeepers()

    assert told(keeper) == [f"The delivery of {late.purchase} is late."]


def test_a_part_is_told_once_each_time_it_falls_below_its_minimum(keeper, seal):
    counts = []
    for kind, quantity in [("issue", 5), ("issue", 1), ("issue", 1), ("receipt", 4), ("issue", 4)]:
        move(kind, seal, quantity, 2)
        tell_storekeepers()
        counts.append(len(told(keeper)))

    assert counts == [0, 1, 1, 1, 2]


def test_many_low_parts_are_told_in_one_sentence(keeper):
    for code in "ABCD":
        stocked(code, 1)
    tell_storekeepers()

    (text,) = told(keeper)
    assert text.endswith("is below its minimum, and 3 more")


def test_a_proposed_quantity_shows_what_is_on_order(counter):
    ordered(stocked("A", 1), 3)

    assert "Available: 1 · Minimum: 5 · On order: 3 ·" in counter.get("/counter/").text


@pytest.mark.parametrize(
    ("kind", "quantity", "doubt"), [("count", 100, "book says 10"), ("issue", 0.5, "whole pieces")]
)
def test_pages_ask_again_and_the_api_does_not(counter, api, seal, kind, quantity, doubt):
    sent = {"kind": kind, "part": "SEAL", "store": "MAIN", "quantity": quantity}
    asked = counter.post("/stock-movements/add/", sent)
    answer = {"questioned": asked.context["form"]["questioned"].value()}

    assert doubt in asked.text
    assert doubt in counter.post("/counter/", sent).text
    assert doubt in counter.post("/stock-movements/add/", sent | answer | {"quantity": quantity + 1}).text
    assert Movement.objects.count() == 1
    assert counter.post("/stock-movements/add/", sent | answer).status_code == 302
    assert counter.post("/counter/", sent | {"quantity": "1.5", "confirmed": ""}).status_code == 302
    assert api.post("/api/v1/stock-movements/", sent).status_code == 201


def test_a_near_count_and_half_a_litre_pass_at_once(counter, seal):
    move("receipt", add_part("OIL", unit="l"), 5, 1)

    counter.post("/counter/", {"kind": "count", "part": "SEAL", "store": "MAIN", "quantity": 8})
    counter.post("/counter/", {"kind": "issue", "part": "OIL", "store": "MAIN", "quantity": "0,5"})

    assert list(Movement.objects.values_list("balance", flat=True)[:2]) == [Decimal("4.5"), 8]


def test_half_a_piece_is_questioned_on_requests_and_deliveries(counter, seal, pump):
    request, line = store(MaterialLine(order=add_order(pump), part=seal, quantity=4)), ordered(seal, 6)
    forms = {
        f"/material-requests/{request.pk}/issue/": {"quantity": 0.5},
        "/material-requests/add/": {"order": add_order(pump).reference, "part": "SEAL", "quantity": 0.5},
        f"/purchase-lines/{line.pk}/receive/": {"delivered": 0.5},
    }
    sheets.approve(request, by=None)

    for address, sent in forms.items():
        asked = counter.post(address, sent)
        mark = asked.context["form"]["questioned"].value()
        assert "whole pieces" in asked.text
        assert f'value="{mark}"' in asked.text
        assert counter.post(address, sent | {"questioned": mark}).status_code == 302
