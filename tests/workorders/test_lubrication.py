from datetime import timedelta
from decimal import Decimal

import pytest
from django.utils import timezone

from tests import paper, plant
from tests.samples import store
from tests.stores import held, move
from workorders.kinds.lubrication import next_month
from workorders.lubrication.months import days_of
from workorders.lubrication.services import lubrication_points
from workorders.models import LubricationPoint, Plan, Step, WorkOrder
from workorders.scheduling.due_orders import raise_due


@pytest.fixture
def points(db):
    machine, grease = plant.add_machine(), plant.add_part("GREASE", unit="kg")
    move("receipt", grease, 2, 10)
    made = [
        store(LubricationPoint(equipment=machine, name=name, lubricant=grease, quantity=Decimal("0.5"), unit=unit))
        for name, unit in (("Rulment față", "day"), ("Rear", "day"), ("Chain", "year"))
    ]
    raise_due()
    return made


def test_points_of_one_period_share_a_plan_and_are_its_steps(points):
    daily = WorkOrder.objects.get(plan=points[0].plan)

    assert (Plan.objects.count(), points[0].plan, daily.kind) == (2, points[1].plan, "lubrication")
    assert [step.operation for step in daily.steps.all()] == [
        "Rulment față: 0.5 kg of Grease",
        "Rear: 0.5 kg of Grease",
    ]


@pytest.mark.parametrize(("most", "is_cut"), [(2, True), (3, False)])
def test_a_long_round_says_that_it_is_cut(points, pages, monkeypatch, most, is_cut):
    monkeypatch.setattr("workorders.lubrication.views.SHOWN_IN_A_ROUND", most)

    html = pages.get("/lubrication/").text

    assert (html.count('name="steps"'), "Only the first points" in html) == (most, is_cut)


def test_a_change_reaches_the_untouched_order_and_the_last_point_pauses_its_plan(points):
    lubrication_points.delete(points[1], by=None)
    lubrication_points.delete(points[2], by=None)
    raise_due()

    assert (Step.objects.get().lubrication_point, Plan.objects.filter(is_active=True).count()) == (points[0], 1)


def test_a_round_completes_what_is_finished_and_issues_the_lubricant_once(pages_as, points):
    pages, ticked = pages_as(plant.add_user("technician")), Step.objects.exclude(lubrication_point=points[1])
    entry = {"steps": [step.pk for step in ticked], "store": "MAIN"}

    for _ in range(2):
        pages.post("/lubrication/", entry)

    assert [WorkOrder.objects.get(plan=point.plan).status for point in points[1:]] == ["in-progress", "completed"]
    assert held(points[0].lubricant).on_hand == 1


def test_next_months_need_is_set_against_stock(api, points):
    days = days_of(next_month())[1].day

    [row] = api.get("/api/v1/lubricant-needs/").json()["results"]

    assert (Decimal(row["needed"]), Decimal(row["lacking"])) == (days, days - 2)


def test_the_monthly_sheet_marks_each_due_day(api, points):
    month = timezone.localdate() + timedelta(40)

    text = paper.text_of(api.get("/api/v1/lubrication-sheet/", {"month": month}).content)

    assert "Rulment față" in text
    assert text.split().count("o") == 2 * days_of(month)[1].day
