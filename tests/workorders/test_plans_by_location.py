"""A type's plan that is narrowed to a location."""

import pytest

from tests.plant import add_location, add_machine, add_type, add_user
from tests.workorders.planning import add_plan, day, edit
from workorders.models import Plan

pytestmark = pytest.mark.django_db(transaction=True)

WEEKLY = {"every": 1, "unit": "week"}


@pytest.fixture
def north():
    return add_location("NORTH")


@pytest.fixture
def south():
    return add_location("SOUTH")


def ordered(plan):
    return sorted(plan.orders.values_list("equipment__code", flat=True))


def test_it_covers_the_location_and_what_lies_below(north, south, pages):
    add_machine("N-1", location=north)
    inside, outside = add_machine("N-2", location=add_location("PIT", north)), add_machine("S-1", location=south)
    add_machine("NOWHERE")

    plan = add_plan(equipment_type=add_type(), location=north, **WEEKLY)

    tabs = [pages.get(f"{machine.get_absolute_url()}plans/").text for machine in (inside, outside)]
    assert ordered(plan) == ["N-1", "N-2"]
    assert ["for the type in NORTH" in tab for tab in tabs] == [True, False]


def test_a_machine_that_moves_leaves_one_plan_and_joins_the_other_on_its_next_date(north, south, api):
    machine = add_machine(location=north)
    left = add_plan(code="N", equipment_type=add_type(), location=north, **WEEKLY)
    joined = add_plan(code="S", starts=-10, equipment_type=add_type(), location=south, **WEEKLY)

    edit(machine, location=south)

    assert (ordered(left), ordered(joined)) == ([], [])
    assert api.get(f"/api/v1/plans/{joined.pk}/occurrences/?count=1").json() == [day(4).isoformat()]


def test_a_limited_planner_sees_what_reaches_them_and_changes_what_lies_within(north, south, api_as):
    pit = add_location("PIT", north)
    add_machine(location=pit)
    places = {"ALL": None, "NORTH": north, "PIT": pit, "SOUTH": south}
    plans = [add_plan(None, 5, code, equipment_type=add_type(), location=at, **WEEKLY) for code, at in places.items()]
    api = api_as(add_user("planner", pit))

    answers = [api.patch(f"/api/v1/plans/{plan.pk}/", {"every": 2}).status_code for plan in plans]

    assert answers == [400, 400, 200, 404]
    assert api.patch(f"/api/v1/plans/{plans[2].pk}/", {"location": None}, format="json").status_code == 400


def test_the_api_sets_filters_and_exports_it_and_a_machines_plan_drops_it(north, south, api, pages):
    add_machine(location=add_location("PIT", north))
    rule = {"name": "Service", "starts_on": day(5), **WEEKLY}
    api.post("/api/v1/plans/", {"code": "A", "equipment_type": "PUMP", "location": "north", **rule})
    api.post("/api/v1/plans/", {"code": "B", "equipment_type": "PUMP", "location": "south", **rule})
    api.post("/api/v1/plans/", {"code": "C", "equipment": "P-1", "location": "south", **rule})

    found = api.get("/api/v1/plans/?location=north").json()["results"]

    assert [(plan["code"], plan["location"]) for plan in found] == [("A", "NORTH"), ("C", None)]
    assert (Plan.objects.count(), b"SOUTH" in api.get("/api/v1/export/plans.csv").getvalue()) == (3, True)
