"""The stored counts follow a change once it commits, so these tests commit for real."""

from calendar import monthrange
from decimal import Decimal
from unittest.mock import Mock

import pytest
from dateutil.relativedelta import relativedelta
from django.utils import timezone

from cmms.core.errors import RuleBroken
from tests import plant
from tests.samples import store
from tests.workorders.planning import day, edit, finish, moment, open_order
from workorders import tasks
from workorders.lubrication import months
from workorders.models import LubricationOutlook, LubricationPoint

HALF = Decimal("0.5")


def month(ahead):
    return timezone.localdate() + relativedelta(months=ahead, day=1)


def days_in(ahead):
    return monthrange(month(ahead).year, month(ahead).month)[1]


def add_point(machine, lubricant, **fields):
    return store(LubricationPoint(equipment=machine, name="Bearing", lubricant=lubricant, quantity=HALF, **fields))


def needed(user, ahead=1):
    return {row.part.code: row.needed for row in months.needs(user, month=month(ahead))}


@pytest.fixture
def daily(transactional_db):
    """A point in the north that is greased every day, and whose plan the sweep has counted."""
    machine = plant.add_machine(location=plant.add_location("NORTH"))
    point = add_point(machine, plant.add_part("GREASE"), unit="day")
    tasks.raise_due()
    return point


def test_counted_months_need_no_schedule_and_match_the_calendar(daily, admin, monkeypatch):
    monkeypatch.delattr(months, "load")

    assert needed(admin, 0) == {"GREASE": HALF * (days_in(0) - day(0).day + 1)}
    assert [needed(admin, ahead) for ahead in range(1, 14)] == [{"GREASE": HALF * days_in(n)} for n in range(1, 14)]


def test_counted_and_new_plans_add_up_within_the_users_locations(daily, admin):
    south = plant.add_location("SOUTH")
    add_point(plant.add_machine("P-2", location=south), daily.lubricant, unit="day")

    assert LubricationOutlook.objects.get().plan == daily.plan
    assert needed(admin) == {"GREASE": days_in(1)}
    assert needed(plant.add_user("planner", south)) == {"GREASE": HALF * days_in(1)}


CHANGES = {
    "paused": lambda point: edit(point.plan, is_active=False),
    "slower": lambda point: edit(point.plan, every=3),
    "other period": lambda point: edit(point, unit="week"),
    "more grease": lambda point: edit(point, quantity=2),
    "put off": lambda point: edit(open_order(point.plan), due_on=month(1).replace(day=20)),
    "retired": lambda point: edit(point.equipment, retired_at=moment(0)),
}


@pytest.mark.parametrize("change", CHANGES.values(), ids=CHANGES)
def test_a_change_shows_at_once_and_the_next_sweep_agrees(daily, admin, change):
    before = needed(admin)

    change(daily)
    at_once = needed(admin)
    tasks.raise_due()

    assert before != at_once == needed(admin)


def test_a_change_shows_though_the_scheduler_is_refused(daily, admin, monkeypatch):
    monkeypatch.setattr("workorders.scheduling.due_orders._move_or_withdraw", Mock(side_effect=RuleBroken("Refused")))

    edit(daily.plan, is_active=False)

    assert needed(admin) == {}


def test_work_that_is_done_needs_no_more(daily, admin):
    before = needed(admin, 0)["GREASE"]

    finish(open_order(daily.plan))

    assert needed(admin, 0).get("GREASE", 0) == before - HALF


def test_yesterdays_count_is_not_used(daily, admin):
    LubricationOutlook.objects.update(counted_on=day(-1), visits={LubricationOutlook.key_of(month(1)): 1})

    assert needed(admin) == {"GREASE": HALF * days_in(1)}


def test_fixed_dates_are_forecast_for_any_month_and_others_are_refused_by_name(daily, admin, api, pages):
    far = {"month": month(60)}
    assert needed(admin, 60) == {"GREASE": HALF * days_in(60)}

    edit(daily.plan, timing="floating")

    refusal = f"The plan {daily.plan.code} has no fixed dates"
    assert refusal in api.get("/api/v1/lubricant-needs/", far).json()["month"][0]
    assert refusal in pages.get("/lubricant-needs/", far).text
    assert refusal in pages.get("/lubricant-needs/", far | {"export": "csv"}).text


@pytest.mark.parametrize(("most", "headline"), [(1, "fall short of: GREASE."), (0, "fall short of: 1.")])
def test_the_headline_names_only_a_few(daily, pages, monkeypatch, most, headline):
    monkeypatch.setattr("workorders.kinds.lubrication.MOST_NAMED", most)

    assert headline in pages.get("/lubricant-needs/").text
