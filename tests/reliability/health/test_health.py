"""Each check finds its cases and no others, and each fix does what its preview said."""

from datetime import timedelta
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from cmms.core.errors import Conflict, RuleBroken
from equipment import services
from equipment.models import Failure
from reliability.assessments.storage import stored_lives
from reliability.health import fixing
from reliability.health.fleet import Fleet
from reliability.health.report import CHECKS, Health, Item
from reliability.models import Advice, Assumptions
from reliability.pipeline.worker import refresh_stale
from tests import plant
from tests.samples import store
from tests.workshop import add_order, fresh
from workorders.models import Plan, WorkOrder

pytestmark = pytest.mark.django_db
MONTHLY = [700] * 12


@pytest.fixture
def planner():
    return plant.add_user("planner")


def item(name, user):
    return Item(Fleet(plant.add_type(), user), CHECKS[name])


def found(name, user):
    return {case.record for case in item(name, user).cases}


def fix(name, how, user, keys=None, **values):
    chosen = fixing.fix_named(item(name, user), how)
    token = fixing.preview(item(name, user), chosen, keys, values).token
    return fixing.apply(item(name, user), chosen, keys, values, token)


def test_items_are_ranked_by_money_and_else_by_failures(pump, planner):
    seal = plant.add_component("SEAL")
    dear = plant.report(pump, 100, 101)
    for hour in (200, 300):
        plant.report(pump, hour, component=seal)

    def ranked():
        items = Health(Fleet(pump.equipment_type, planner)).items
        return [(i.check.name, i.money) for i in items if i.check.name in ("component", "downtime")]

    assert ranked() == [("downtime", None), ("component", None)]
    for failure in Failure.objects.all():
        failure.cost = 900 if failure == dear else 10
        services.failures.save(failure, by=None)
    assert ranked() == [("component", 900), ("downtime", 20)]


def test_a_typical_value_leaves_a_note_and_an_author(pump, planner):
    ticked, other = plant.report(pump, 100), plant.report(pump, 200)

    fix("downtime", "typical", planner, [str(ticked.pk)], hours=Decimal(4))

    assert (fresh(ticked).downtime_hours, fresh(other).downtime_hours) == (4, None)
    assert "typical value" in fresh(ticked).notes
    assert ticked.history.first().history_user == planner


def test_stated_costs_settle_the_failures_of_their_component(pump, planner):
    plant.report(pump, 100, component=plant.add_component("SEAL"))
    uncoded = plant.report(pump, 200)

    fix("cost", "state-costs", planner, preventive_cost=Decimal(100), corrective_cost=Decimal(900))

    assert Assumptions.objects.get().component.code == "SEAL"
    assert found("cost", planner) == found("downtime", planner) == {uncoded.pk}


def test_a_cost_is_taken_from_the_order(pump, planner):
    order = add_order(pump, stopped_at=100, restarted_at=101, other_cost=70)
    Failure.objects.update(cost=None)
    bare = plant.report(pump, 200)

    assert fix("cost", "from-order", planner) == 1
    assert (fresh(order.failure).cost, fresh(bare).cost) == (70, None)


def test_repair_hours_are_asked_for_where_they_alone_block_a_saving(planner):
    machine = plant.add_machine(commissioned=plant.hours_now() - 8000)
    for n in range(1, 11):
        hour = plant.hours_now() - 8000 + 750 * n + 20 * (n % 3)
        plant.report(machine, hour, hour + 20, cost=100)
    refresh_stale()
    assert not found("repair-hours", planner)

    fix("hour-cost", "set-hour-cost", planner, downtime_cost=Decimal(200))
    refresh_stale()
    assert fix("repair-hours", "typical", planner, hours=Decimal(1)) == 10

    refresh_stale()
    assert Advice.objects.get().yearly_saving > 0


def test_duplicates_spare_credits_and_other_components(pump, planner):
    left, right = plant.add_component("LEFT"), plant.add_component("RIGHT")
    copies = set()
    for hour, second in enumerate([("leak.", 50), ("Leak", 20), ("Drips", 50)]):
        plant.report(pump, hour, description="Leak", cost=50)
        copies.add(plant.report(pump, hour, description=second[0], cost=second[1]).pk)
    for hour, costs in ((10, (50, -50)), (11, (50, -50, 50)), (12, (50, -20))):
        for cost in costs:
            plant.report(pump, hour, description="Leak", cost=cost)
    for component in (left, right):
        plant.report(pump, 20, description="Leak", cost=50, component=component)
        plant.report(pump, 21, description=component.name, cost=0)

    assert found("duplicates", planner) == copies
    assert fix("duplicates", "remove-exact", planner) == 1
    fix("duplicates", "confirm", planner)
    assert not found("duplicates", planner)
    assert fixing.ask_again(item("duplicates", planner)) == len(found("duplicates", planner)) == 2


def test_a_merge_keeps_the_failure_with_the_order_and_each_charge_once(pump, planner):
    order = add_order(pump, title="Leak", stopped_at=100, restarted_at=101, other_cost=50)
    for cost in (50, 20, 20):
        plant.report(pump, 100, description="Leak", cost=cost, remedy="new-part")

    fix("duplicates", "merge", planner)

    kept = Failure.objects.get()
    assert (kept.order, kept.cost, kept.remedy) == (order, 70, "new-part")


def test_the_lives_that_span_a_gap_are_excluded_for_every_component(planner):
    machine, components = plant.add_machine(until=40_000), [plant.add_component(code) for code in "AB"]
    for n in range(1, 21):
        plant.report(machine, 700 * n + 25_000 * (n > 10), component=components[n % 2])

    assert fix("gaps", "exclude", planner) == 2

    for component in (None, *components):
        lives = stored_lives(plant.assess(machine.equipment_type, component))
        assert lives["time"][lives["usable"]].max() < 2000
    assert not found("gaps", planner)


def test_a_long_repair_or_a_slow_machine_is_no_gap(planner):
    plant.fail_after(plant.add_machine("SLOW"), [900, 4000, 300, 9000, 2500, 1200, 6000, 700])
    repaired = plant.add_machine("REPAIRED")
    plant.fail_after(repaired, MONTHLY)
    plant.report(repaired, 9000, 30_000)

    assert not found("gaps", planner)


def test_a_quiet_machine_is_ended_and_not_asked_about_again(planner):
    machine = plant.add_machine()
    plant.fail_after(machine, MONTHLY)

    fix("quiet", "end", planner)

    assert fresh(machine).observed_until == plant.at(8400)
    assert not found("quiet", planner) | found("ended", planner)


def test_years_without_records_are_reopened_only_on_the_planners_word(planner):
    machine = plant.add_machine(until=8400)
    plant.fail_after(machine, MONTHLY)

    with pytest.raises(RuleBroken, match="fakes very long lives"):
        fix("ended", "reopen", planner, had_no_failures=False)
    fix("ended", "reopen", planner, had_no_failures=True)

    assert fresh(machine).observed_until is None
    assert not found("quiet", planner) | found("ended", planner)


@pytest.mark.parametrize("how", ["complete", "pause"])
def test_a_plan_whose_orders_are_never_completed(planner, how):
    due = timezone.localdate() - timedelta(days=90)
    plan = store(Plan(code="OIL", name="Oil", equipment=plant.add_machine(), every=1, unit="year", starts_on=due))
    if not plan.orders.exists():
        add_order(plan.equipment, plan=plan, due_on=due, kind="systematic")

    assert fix("plans", how, planner) == 1

    done = [timezone.localdate(order.completed_at) for order in WorkOrder.objects.exclude(completed_at=None)]
    assert (done, fresh(plan).is_active) == (([due], True) if how == "complete" else ([], False))
    assert not found("plans", planner)


def test_a_fix_is_refused_whole_once_a_record_has_changed(pump, planner):
    failures = plant.fail_after(pump, [100, 100])
    chosen, values = fixing.fix_named(item("cost", planner), "typical"), {"cost": Decimal(5)}
    token = fixing.preview(item("cost", planner), chosen, None, values).token
    failures[1].description = "Edited"
    services.failures.save(failures[1], by=None)

    with pytest.raises(Conflict, match="changed since the preview"):
        fixing.apply(item("cost", planner), chosen, None, values, token)
    assert not Failure.objects.exclude(cost=None).exists()


def test_the_api_sees_and_fixes_only_the_users_locations(api_as):
    north, south = plant.add_location("N"), plant.add_location("S")
    own, other = (plant.report(plant.add_machine(place.code, location=place), 100) for place in (north, south))
    plant.add_component("SEAL")
    api, url = api_as(plant.add_user("planner", north)), f"/api/v1/equipment-types/{plant.add_type().pk}/health/"
    choice = {"fix": "set-component", "values": {"component": "SEAL"}}

    def post(step, **more):
        return api.post(f"{url}component/{step}/", choice | more, format="json")

    assert api.get("/api/v1/data-health/").json()["results"][0]["no_component"] == 1
    assert api.get(url).json()["headline"].startswith("1 failure names no component")
    assert [case["key"] for case in api.get(f"{url}component/").json()["results"]] == [str(own.pk)]
    assert post("preview", cases=[str(other.pk)]).status_code == 409
    assert [post("preview", **bad).status_code for bad in ({"fix": "x"}, {"values": {}}, {"cases": []})] == [400] * 3
    assert post("apply", token=post("preview").json()["token"]).json() == {"count": 1}
    assert (fresh(own).component.code, fresh(other).component) == ("SEAL", None)


def test_the_page_makes_a_fixed_number_of_queries(pages):
    def queries(code):
        component, machine = plant.add_component(code), plant.add_machine(code)
        plant.fail_after(machine, [700, 700, 0, 700], component=component)
        plant.report(machine, 5000)
        refresh_stale()
        with CaptureQueriesContext(connection) as made:
            assert component.name in pages.get(f"/equipment-types/{machine.equipment_type_id}/health/").text
        return len(made)

    queries("SEAL")
    assert queries("BELT") == queries("GEAR")


def test_a_component_whose_sides_have_the_failures_is_not_said_to_lack_them(pump, planner):
    idler, left, _seal = map(plant.add_component, ("IDLER", "IDLER-LEFT", "SEAL"))
    type(left).objects.filter(pk=left.pk).update(base=idler, position="left")
    plant.report(pump, 100, 101, component=left)

    said = {row.component.code: row.sentence for row in Health(Fleet(plant.add_type(), planner)).components}

    assert said["IDLER"].startswith("Its failures are counted under its positions")
    assert said["SEAL"] == "No failure of it is on record."
