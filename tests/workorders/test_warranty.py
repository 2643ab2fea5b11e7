from datetime import timedelta
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from cmms.core.errors import Conflict, RuleBroken
from cmms.core.models import Notification
from equipment.models import Component, Failure, Supplier
from inventory.models import Installation, SerialUnit
from tests import plant
from tests.plant import at
from tests.samples import store
from tests.workshop import add_order, fresh
from workorders.models import WarrantyClaim
from workorders.services import flow
from workorders.warranty import claims, endings

pytestmark = pytest.mark.django_db


def in_days(days):
    return timezone.localdate() + timedelta(days=days)


def fail(machine, when=None, **fields):
    return store(Failure(equipment=machine, occurred_at=when or timezone.now() - timedelta(hours=1), **fields))


def verdicts(api, route="failures"):
    rows = sorted(api.get(f"/api/v1/{route}/").json()["results"], key=lambda row: row["id"])
    assert [row["is_under_warranty"] for row in rows] == [bool(row["warranty_until"]) for row in rows]
    return [row["warranty_supplier"] for row in rows]


@pytest.fixture
def saw():
    maker = store(Supplier(code="ACME", name="Acme <Saws>"))
    return plant.add_machine("SAW", supplier=maker, warranty_until=in_days(20))


def test_the_last_day_is_covered_in_the_sites_own_time(saw, api, settings):
    settings.TIME_ZONE = "Europe/Bucharest"
    saw.warranty_until = at(0).date()
    store(saw)
    for hour in (21.9, 22):
        fail(saw, at(hour))

    assert verdicts(api) == ["ACME", None]
    assert len(api.get("/api/v1/failures/?is_under_warranty=true").json()["results"]) == 1


def test_an_assembly_shares_the_warranty_above_it_unless_it_has_its_own(saw, api):
    drive = plant.add_machine("DRIVE", parent=saw)
    motor, blade = (
        plant.add_machine("MOTOR", parent=drive),
        plant.add_machine("BLADE", parent=saw, warranty_until=in_days(-9)),
    )
    failed = [fail(machine) for machine in (motor, blade)]

    assert verdicts(api) == ["ACME", None]
    assert [[cover.subject for cover in claims.covering(failure)] for failure in failed] == [[saw], []]


def test_a_unit_covers_the_failures_while_it_was_fitted(saw, pump, api, admin):
    engine = plant.add_part("ENGINE")
    unit = store(SerialUnit(part=engine, serial_number="E1", supplier=saw.supplier, warranty_until=in_days(5)))
    plant.fit(engine, pump, 100, 200, serial_number="E1")
    component = store(Component(code="ENGINE", name="Engine"))
    pump.equipment_type.components.add(component)
    failed = [fail(pump, at(hour), component=component) for hour in (100, 150, 200, 201)]

    assert verdicts(api) == [None, "ACME", "ACME", None]
    assert [len(claims.covering(failure)) for failure in failed] == [0, 1, 1, 0]
    assert [(row.subject, row.unclaimed) for row in endings.endings(admin, days=9)] == [(unit, failed[2:0:-1])]


def test_a_unit_only_may_cover_a_failure_until_it_comes_off_as_failed(saw, pump, api, admin):
    engine = plant.add_part("ENGINE")
    store(SerialUnit(part=engine, serial_number="E1", supplier=saw.supplier, warranty_until=in_days(5)))
    store(
        Installation(
            part=engine,
            equipment=pump,
            serial_number="E1",
            installed_at=at(100),
            removed_at=at(305),
            removal_reason="failure",
        )
    )
    other, own = fail(pump, at(150)), fail(pump, at(300))
    add_order(pump, stopped_at=200, restarted_at=201, kind="inspection")

    assert verdicts(api) == [None, "ACME"]
    assert verdicts(api, "work-orders") == [None]
    assert [api.get(f"/api/v1/failures/{f.pk}/").json()["may_be_under_warranty"] for f in (other, own)] == [True, False]
    assert ["may be" in str(claims.covering(failure)[0]) for failure in (other, own)] == [True, False]
    assert endings.endings(admin, days=9)[0].unclaimed == [own]


def test_a_warranty_covers_nothing_before_its_first_day(saw, api, admin):
    saw.warranty_from = at(240).date()
    store(saw)
    failed = [fail(saw, at(hour)) for hour in (100, 300)]

    assert verdicts(api) == [None, "ACME"]
    assert [len(claims.covering(failure)) for failure in failed] == [0, 1]
    assert endings.endings(admin)[0].unclaimed == failed[1:]
    saw.warranty_from = in_days(21)
    with pytest.raises(RuleBroken, match="cannot end before it begins"):
        store(saw)


def test_an_assembly_had_the_warranty_of_the_machine_that_it_was_in(saw, pump, api, admin):
    motor = plant.add_machine("MOTOR", parent=pump)
    for parent, hour in ((saw, 200), (pump, 400)):
        motor.parent, motor.moved_at = parent, at(hour)
        store(motor)
    failed = [fail(motor, at(hour)) for hour in (100, 300, 500)]

    assert verdicts(api) == [None, "ACME", None]
    assert [len(claims.covering(failure)) for failure in failed] == [0, 1, 0]
    assert endings.endings(admin)[0].unclaimed == [failed[1]]


def test_a_machine_that_stands_alone_now_had_the_warranty_of_its_former_whole(saw, api):
    motor = plant.add_machine("MOTOR", parent=saw)
    motor.parent, motor.moved_at = None, at(200)
    store(motor)
    for hour in (100, 300):
        fail(motor, at(hour))

    assert verdicts(api) == ["ACME", None]


def test_a_warranty_is_worked_out_only_near_one(saw, pump, pages):
    plant.add_machine("BLADE", parent=(lathe := plant.add_machine("LATHE")), warranty_until=in_days(5))
    found = {}
    for machine in (saw, lathe, pump):
        url = fail(machine).get_absolute_url()
        with CaptureQueriesContext(connection) as queries:
            shown = pages.get(url).content.decode()
        found[machine.code] = "May be under warranty" in shown, any("holds_warranted" in q["sql"] for q in queries)

    assert found == {"SAW": (False, True), "LATHE": (True, True), pump.code: (False, False)}


def test_an_order_is_judged_by_when_its_fault_became_known(saw, api):
    saw.warranty_until = in_days(-3)
    store(saw)
    orders = [add_order(saw, stopped_at=50), add_order(saw)]

    assert verdicts(api, "work-orders") == ["ACME", None]
    assert [len(claims.covering(order)) for order in orders] == [1, 0]


def test_every_page_before_the_spending_names_the_supplier(saw, pages):
    order = add_order(saw, status="requested")
    urls = ["/report/?equipment=SAW", fail(saw).get_absolute_url(), order.get_absolute_url()]

    for url in (*urls, f"/work-orders/{order.pk}/plan/", f"/jobs/{order.pk}/"):
        assert "(Acme &lt;Saws&gt;)." in pages.get(url).text, url


def test_a_repair_is_claimed_once_and_keeps_its_cost(saw, api, pages):
    failure = fail(saw)
    flow.order_repair(failure, by=None)
    order = fresh(failure).order
    order.other_cost = Decimal(500)
    store(order)

    answers = [api.post(f"/api/v1/{url}/claim/") for url in (f"failures/{failure.pk}", f"work-orders/{order.pk}")]
    claim = WarrantyClaim.objects.get()
    settled = api.post(f"/api/v1/warranty-claims/{claim.pk}/settle/", {"recovered": "380"}).json()

    assert [answer.status_code for answer in answers] == [200, 409]
    assert [settled[name] for name in ("supplier", "asked", "state")] == ["ACME", "500.00", "recovered"]
    assert (fresh(order).cost, fresh(failure).cost) == (500, 500)
    assert all("120.00" in pages.get(record.get_absolute_url()).text for record in (failure, order, claim))


def test_an_impossible_claim_is_refused(saw, pump):
    with pytest.raises(Conflict, match="Nothing was under warranty"):
        claims.claim(fail(pump), by=None)
    with pytest.raises(RuleBroken, match="does not repair that failure"):
        store(WarrantyClaim(failure=fail(saw), order=add_order(pump)))
    with pytest.raises(RuleBroken, match="before it is made"):
        claims.settle(claims.claim(fail(saw), by=None), recovered=Decimal(0), settled_on=in_days(-1), by=None)


def test_a_claim_follows_its_failure_to_the_right_machine(saw, pump):
    claim = claims.claim(failure := fail(saw), by=None)

    failure.equipment = pump
    store(failure)

    assert fresh(claim).equipment == pump


def test_endings_list_the_unclaimed_failures_in_a_fixed_number_of_queries(saw, api):
    claims.claim(fail(saw, cost=70), by=None)
    waiting, counts = fail(plant.add_machine("DRIVE", parent=saw), cost=30), []
    for more in ({}, {"OVER": -5, "FAR": 200, "LONG-OVER": -50}):
        for code, days in more.items():
            machine = plant.add_machine(code, warranty_until=in_days(days))
            fail(machine, at(5), cost=1), fail(machine, cost=9)
        with CaptureQueriesContext(connection) as queries:
            rows = api.get("/api/v1/warranties-ending/").json()["results"]
        counts.append(len(queries))

    listed = [(row["equipment"], row["days_left"], row["unclaimed_cost"]) for row in rows]
    assert (listed, rows[1]["unclaimed"]) == ([("OVER", -5, "1.00"), ("SAW", 20, "30.00")], [waiting.pk])
    assert counts[1] <= counts[0]


def test_managers_are_told_once_and_again_after_an_extension(saw):
    manager = plant.add_user("manager")
    plant.add_user("manager", plant.add_location("ELSEWHERE"), username="far")
    fail(saw)
    for days in (20, 20, 60, 25):
        saw.warranty_until = in_days(days)
        store(saw)
        endings.tell_managers()

    told = Notification.objects.filter(text__contains="Failures not claimed for: 1")
    assert [notice.user for notice in told] == [manager, manager]
