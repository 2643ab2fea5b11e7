"""Previewing and applying advice. Most of this advice is written by hand, so that no test waits for a fit."""

from datetime import timedelta

import numpy as np
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from equipment.models import Failure
from equipment.services import failures
from inventory.models import Movement, Store
from reliability.advising import decisions
from reliability.models import Advice, Decision
from reliability.pipeline.worker import refresh_stale
from tests import plant
from tests.samples import store
from tests.workorders.planning import add_plan, day, moment
from tests.workshop import add_order, add_template, carry_out, fresh
from workorders.models import JobTemplate, Plan, Step, WorkOrder
from workorders.scheduling import load
from workorders.scheduling.due_orders import raise_due


@pytest.fixture
def seal(db):
    return plant.add_component("SEAL")


def advise(seal, sites=None, **fields):
    """Advice to replace the seal at 4,000 hours, or at each site's amount."""
    kind = plant.add_type()
    codes = list(Plan.objects.filter(is_active=True).values_list("code", flat=True))
    values = {
        "subject": f"type:{kind.pk}",
        "computed_at": timezone.now(),
        "kind": "interval",
        "proposal": "replace",
        "status": "open",
        "amount": 4000,
        "unit": "h",
        "yearly_saving": 900,
        "equipment_type": kind,
        "component": seal,
        "basis": {"plans": codes, "components": {}},
        "by_location": [
            {"id": site.pk, "location": site.code, "name": site.name, "amount": amount}
            for site, amount in (sites or {}).items()
        ],
    }
    return Advice.objects.update_or_create(values | fields, topic=f"type:{kind.pk}/component:{seal.pk}#policy")[0]


def add_aged(*ages, **fields):
    return [plant.add_machine(f"P-{age}", commissioned=plant.hours_now() - age, **fields) for age in ages]


def due_dates():
    return {s.machine.code: s.next_due.on for s in load(Plan.objects.filter(is_active=True))}


def preview(api, advice):
    return api.get(f"/api/v1/advice/{advice.pk}/preview/").json()


def plan_states():
    return list(Plan.objects.values_list("code", "is_active", "every_use"))


def test_the_preview_stores_nothing_and_gives_the_dates_that_applying_then_keeps(api, seal):
    add_aged(1000, 5000, 9000, 7000)
    advice = advise(seal, is_estimated=True)

    with CaptureQueriesContext(connection) as queries:
        shown = preview(api, advice)
    writes = [query for query in queries if not query["sql"].startswith("SELECT") and "core_token" not in query["sql"]]
    api.post(f"/api/v1/advice/{advice.pk}/apply/", {})

    orders = [(order["equipment"], round(order["age"]), order["is_overdue"]) for order in shown["orders"]]
    assert orders == [("P-9000", 9000, True), ("P-7000", 7000, True), ("P-5000", 5000, True), ("P-1000", 1000, False)]
    assert {o["equipment"]: o["due_on"] for o in shown["orders"]} == {c: str(on) for c, on in due_dates().items()}
    assert (writes, len(shown["warnings"]), shown["plans"][0]["code"]) == ([], 1, Plan.objects.get().code)
    assert api.get(f"/api/v1/advice/{advice.pk}/preview/").status_code == 409


def test_the_page_shows_a_new_preview_instead_of_applying_advice_that_has_changed(pages, seal):
    add_aged(5000)
    url = f"/advice/{advise(seal).pk}/apply/"
    seen = pages.get(url).context["preview"].fingerprint
    advice = advise(seal, amount=3000)

    again = pages.post(url, {"fingerprint": seen})
    assert ("has changed since its preview" in again.text, "3,000" in again.text) == (True, True)
    assert (Plan.objects.count(), Decision.objects.count(), fresh(advice).status) == (0, 0, "open")

    pages.post(url, {"fingerprint": again.context["preview"].fingerprint})
    assert Plan.objects.get().every_use == 3000


def test_the_previews_queries_do_not_grow_with_the_machines(pages, seal):
    def count_queries():
        with CaptureQueriesContext(connection) as queries:
            pages.get(url)
        return len(queries)

    add_aged(5000)
    url = f"/advice/{advise(seal).pk}/apply/"
    with_one = count_queries()
    add_aged(*range(6000, 6014))

    assert count_queries() == with_one


def test_the_spread_holds_through_sweeps_and_patches_and_ends_with_a_renewal(seal):
    machines = add_aged(*range(5000, 5006))
    decisions.apply(advise(seal), by=None)
    spread, now = due_dates(), plant.hours_now()

    plant.report(machines[0], now - 2, now - 1, component=seal)
    plant.report(machines[1], now - 2, now - 1, component=seal, remedy="adjustment")
    for days in (0, 0, 3, 20):
        raise_due(now=moment(days))

    assert len(set(spread.values())) == 6
    assert due_dates()["P-5000"] > day(160)
    del spread["P-5000"]
    assert dict(WorkOrder.objects.values_list("equipment__code", "due_on")) == spread


def test_pressing_advice_is_spread_over_a_week_at_most(seal):
    add_aged(*range(5000, 5008))

    decisions.apply(advise(seal, is_pressing=True), by=None)

    assert day(3) < max(due_dates().values()) <= day(8)


def test_shortening_a_plan_moves_its_untouched_orders_and_leaves_those_in_hand(api, seal):
    add_aged(5000, 5001)
    rule = {"every_use": 5050, "counter": "operating-hours", "timing": "renewal", "notice_days": 7}
    plan = add_plan(equipment_type=plant.add_type(), component=seal, renews=[seal], **rule)
    raise_due()
    in_hand = store(plan.orders.get(equipment__code="P-5001"))
    advice = advise(seal)

    shown = {order["equipment"]: (order["existing"], order["due_on"]) for order in preview(api, advice)["orders"]}
    decisions.apply(advice, by=None)
    raise_due()

    assert shown["P-5001"] == (in_hand.reference, str(fresh(in_hand).due_on))
    assert shown["P-5000"] == (None, str(plan.orders.get(equipment__code="P-5000").due_on))


def test_sites_get_a_plan_each_and_common_advice_folds_them_back(seal):
    north, south, east = map(plant.add_location, ("N", "S", "E"))
    for age, site in ((100, north), (200, south), (300, east)):
        add_aged(age, location=site)
    rule = {"every": 1, "unit": "year", "template": add_template("Drain")}
    old = add_plan(code="OLD", equipment_type=plant.add_type(), component=seal, renews=[seal], **rule)
    by_site = [("PUMP-SEAL-RENEW-N", True, 1000), ("PUMP-SEAL-RENEW-S", True, 3000)]

    decisions.apply(advise(seal, {north: 1000, south: 3000, east: None}), by=None)
    assert (plan_states(), list(due_dates())) == ([("OLD", False, None), *by_site], ["P-100", "P-200"])
    assert {plan.template for plan in Plan.objects.all()} == {old.template}

    decisions.apply(advise(seal), by=None)
    assert plan_states() == [("OLD", True, 4000), *((code, False, use) for code, _active, use in by_site)]

    decisions.apply(advise(seal, {north: 1000, south: 3000}), by=None)
    assert plan_states() == [("OLD", False, 4000), *by_site]


def test_advice_by_site_from_real_records_becomes_keep_once_applied(seal):
    ranks = np.random.default_rng(4).permutation((np.arange(30) + 0.5) / 30)
    for code, scale in (("N", 400), ("S", 1600)):
        ends = plant.hours_now() - 50 - np.cumsum(scale * (-np.log1p(-ranks)) ** (1 / 3) + 4)
        machine = plant.add_machine(code, commissioned=ends[-1], downtime_cost=100, location=plant.add_location(code))
        repair = {"equipment": machine, "component": seal, "cost": 100, "repair_hours": 0.5}
        made = [Failure(occurred_at=plant.at(end), restored_at=plant.at(end + 4), **repair) for end in ends[:-1]]
        failures.save_all(made, by=None)
    refresh_stale()
    advice = Advice.objects.get()

    decisions.apply(advice, by=None)
    refresh_stale()

    amounts = {site["location"]: site["amount"] for site in advice.by_location}
    assert (dict(Plan.objects.values_list("location__code", "every_use")), len(amounts)) == (amounts, 2)
    assert Advice.objects.get().proposal == "keep"


def test_a_limited_planner_previews_their_own_site_and_is_told_that_it_reaches_further(api_as, seal):
    north, south = map(plant.add_location, "NS")
    add_aged(5000, location=north), add_aged(6000, location=south)
    advice, api = advise(seal, {north: 1000, south: 3000}), api_as(plant.add_user("planner", north))
    refusal = "This plan reaches beyond your locations, so you may not change it."

    shown = preview(api, advice)

    assert ([p["location"] for p in shown["plans"]], [o["equipment"] for o in shown["orders"]]) == (["N"], ["P-5000"])
    assert (shown["refusal"], api.post(f"/api/v1/advice/{advice.pk}/apply/", {}).status_code) == (refusal, 400)
    assert not Plan.objects.exists()


def test_an_overhaul_counts_from_the_last_one_and_not_from_a_failure(seal):
    [machine], now = add_aged(9000), plant.hours_now()
    add_order(machine, kind="systematic", renews=[seal], completed_at=now - 1600)
    plant.report(machine, now - 10, now - 10, component=seal)

    decisions.apply(advise(seal, proposal="overhaul"), by=None)

    assert abs(due_dates()["P-9000"] - day(100)) <= timedelta(1)


def do_job(machine, step, **fields):
    order = add_order(machine, **fields)
    store(Step(order=order, operation=step, standard_hours=2))
    return carry_out(order)


def test_the_plan_and_its_orders_take_the_steps_parts_and_hours_of_the_last_such_job(seal):
    (done, _old), kit, main = add_aged(100, 5000), plant.add_part("KIT"), store(Store(code="MAIN", name="Main"))
    do_job(done, "Older", kind="systematic", renews=[seal])
    job = do_job(done, "Fit the seal", kind="systematic", renews=[seal], estimated_hours=3)
    store(Movement(kind="receipt", part=kit, store=main, quantity=5, unit_cost=1))
    store(Movement(kind="issue", part=kit, store=main, quantity=2, order=job))
    do_job(done, "Strip it all", kind="systematic", renews=[seal, plant.add_component("SHAFT")])
    do_job(done, "Repair", component=seal)

    decisions.apply(advise(seal), by=None)
    raise_due()

    order = Plan.objects.get().orders.get()
    assert ([step.operation for step in order.steps.all()], order.estimated_hours) == (["Fit the seal"], 3)
    assert list(order.materials.values_list("part", "quantity")) == [(kit.pk, 2)]
    assert (job.reference in order.description, order.stops_machine) == (True, True)


def test_without_planned_work_the_last_repair_that_renewed_is_taken(api, seal):
    [machine] = add_aged(100)
    do_job(machine, "Fit the seal", component=seal)
    do_job(machine, "Tape it", kind="palliative", component=seal)

    [plan] = preview(api, advise(seal))["plans"]

    assert ([step["operation"] for step in plan["steps"]], "last repair" in plan["origin"]) == (["Fit the seal"], True)


def test_an_existing_plan_keeps_its_steps(seal):
    do_job(*add_aged(100), "Fit the seal", kind="systematic", renews=[seal])
    template = add_template("Our own way")
    plan = add_plan(equipment_type=plant.add_type(), renews=[seal], template=template, every=1, unit="year")

    decisions.apply(advise(seal), by=None)

    assert (fresh(plan).template, JobTemplate.objects.count(), fresh(plan).component) == (template, 1, seal)


def test_stock_advice_has_a_short_preview(api, pages, seal):
    advice = advise(seal, kind="stock", proposal="set-minimum", amount=3, part=plant.add_part(minimum=1))

    assert "will go from 1 to 3" in preview(api, advice)["effects"][0]
    assert "will go from 1 to 3" in pages.get(f"/advice/{advice.pk}/apply/").text
