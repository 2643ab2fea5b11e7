"""A client that follows `updated_since` and `next_since` misses no change."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from datetime import date, timedelta
from threading import Event

import pytest
from django.db import connection, transaction
from django.utils import timezone

from cmms.core import registry
from cmms.core.api import catching_up
from cmms.core.models import User
from equipment.models import Equipment
from reliability.models import Countermeasure
from tests import plant, stores, workshop
from tests.samples import Scene, store
from workorders.models import MaterialLine

LONG_AGO = "2000-01-01T00:00:00Z"


def shown(name):
    kind, user = registry.kinds[name], User.overseer()
    return {
        row["id"]: row for row in kind.serializer_class(kind.queryset(user), many=True, context={"user": user}).data
    }


@contextmanager
def stamps(*names):
    """The block changes what the API shows of each of these kinds, and every changed record gets a new stamp."""
    before = {name: shown(name) for name in names}
    yield
    for name, rows in before.items():
        pairs = [(rows[pk], row) for pk, row in shown(name).items() if pk in rows]
        changed = [(old, new) for old, new in pairs if old | {"updated_at": ""} != new | {"updated_at": ""}]
        assert changed, name
        assert all(old["updated_at"] != new["updated_at"] for old, new in changed), name


@pytest.fixture
def send(api):
    def call(method, route, **fields):
        response = getattr(api, method)(f"/api/v1/{route}/", fields)
        assert response.status_code < 300, response.data
        return response.data

    return call


def test_a_new_cost_is_a_change_but_no_edit(send, pump):
    order, trade = workshop.add_order(pump), workshop.add_trade()

    with stamps("work-orders"):
        send("post", "labour", order=order.reference, trade=trade.code, worked_on=timezone.localdate(), hours=4)

    assert (workshop.fresh(order).version, order.history.count()) == (order.version, 1)


def test_what_a_record_shows_of_others_is_stamped(send, pump):
    with stamps("equipment"):
        failure = plant.report(pump, 10, ongoing=True)
    with stamps("equipment"):
        send("delete", f"failures/{failure.pk}")
    plant.report(pump, 20, 21)
    workshop.add_order(pump)
    with stamps("failures", "work-orders"):
        send("patch", f"equipment/{pump.pk}", code="P-9")
    with stamps("failures", "work-orders"):
        send("patch", f"equipment/{pump.pk}", warranty_until=timezone.localdate() + timedelta(days=9))


def test_a_link_that_is_renamed_or_deleted_is_stamped(send, pump):
    seal = plant.add_component("SEAL")

    with stamps("equipment-types"):
        send("patch", f"components/{seal.pk}", code="GLAND")
    with stamps("equipment-types"):
        send("delete", f"components/{seal.pk}")


def test_stock_and_purchases_stamp_their_totals(send):
    part, store = plant.add_part(), stores.add_store()
    send("post", "suppliers", code="ACME", name="Acme")
    send("post", "offers", part=part.code, supplier="ACME", price=5)
    purchase = send("post", "purchase-orders", supplier="ACME", store=store.code)

    with stamps("purchase-orders", "offers"):
        line = send("post", "purchase-lines", purchase=purchase["reference"], part=part.code, quantity=10)
    with stamps("parts"):
        send("post", f"purchase-orders/{purchase['id']}/place")
    with stamps("parts", "offers", "purchase-lines"):
        send("post", f"purchase-lines/{line['id']}/receive", delivered=3)
    with stamps("parts", "stock"):
        issue = stores.move("issue", part, 1)
    with stamps("parts", "stock-movements"):
        send("post", f"stock-movements/{issue.pk}/reverse")


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize(("route", "parameter"), [("equipment", "updated_since"), ("changes/equipment", "since")])
def test_a_row_that_is_committed_late_is_not_missed(api, monkeypatch, route, parameter):
    monkeypatch.setattr(catching_up, "MARGIN", timedelta(milliseconds=50))
    monkeypatch.setattr("cmms.core.api.pagination._in_utc", lambda instant: instant and instant.isoformat())
    is_written, may_commit = Event(), Event()

    def import_slowly():
        try:
            with transaction.atomic():
                plant.add_machine("LATE")
                may_commit.wait(0.2)
                is_written.set()
                may_commit.wait(30)
        finally:
            connection.close()

    with ThreadPoolExecutor() as threads:
        importing = threads.submit(import_slowly)
        is_written.wait(30)
        during = api.get(f"/api/v1/{route}/", {parameter: LONG_AGO}).json()
        may_commit.set()
        importing.result()
    after = api.get(f"/api/v1/{route}/", {parameter: during["next_since"]}).json()

    assert (during["results"], [row["code"] for row in after["results"]]) == ([], ["LATE"])
    assert after["next_since"] > LONG_AGO


def test_every_page_gives_the_first_pages_next_since(api, pump, monkeypatch):
    plant.add_machine("P-2")
    Equipment.objects.update(updated_at=timezone.now() - timedelta(hours=1))
    first = api.get("/api/v1/equipment/", {"updated_since": LONG_AGO, "page_size": 1}).json()
    monkeypatch.setattr(catching_up, "MARGIN", timedelta(0))

    assert api.get(first["next"]).json()["next_since"] == first["next_since"]
    assert api.get("/api/v1/equipment/", {"updated_since": first["next_since"]}).json()["results"] == []


def test_an_order_stamps_what_follows_from_its_status(send, pump):
    order = workshop.add_order(pump)
    store(MaterialLine(order=order, part=plant.add_part(), approval="approved"))
    action = store(Countermeasure(analysis=Scene("a").make(registry.kinds["cause-analyses"]), text="Do", order=order))

    with stamps("material-requests"):
        send("post", f"work-orders/{order.pk}/cancel", reason="Not needed")
    send("patch", f"countermeasures/{action.pk}", done_on="2020-06-01")
    with stamps("material-requests", "countermeasures"):
        send("post", f"work-orders/{order.pk}/reopen")


def test_a_redated_move_stamps_what_a_warranty_covers_now(send, db):
    press, motor = plant.add_machine("PRESS", warranty_until=date(2090, 1, 1)), plant.add_machine("MOTOR")
    plant.report(motor, 100, 101)
    send("post", f"equipment/{motor.pk}/move", parent=press.code, moved_at=plant.at(200))

    with stamps("failures"):
        send("post", f"stays/{motor.stays.get().pk}/redate", moved_at=plant.at(50))


def test_a_component_named_like_a_warranted_part_stamps_its_failures(send, pump):
    seal, part = plant.add_component("SEAL"), plant.add_part("GLAND", is_tracked=True)
    unit = plant.fit(part, pump, 0, serial_number="7").serial_unit
    send("patch", f"units/{unit.pk}", warranty_until=date(2090, 1, 1))
    plant.report(pump, 100, 101, component=seal)

    with stamps("failures"):
        send("patch", f"components/{seal.pk}", name=part.name)
