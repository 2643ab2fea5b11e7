"""Plans that rest outside their season."""

from datetime import UTC, date, datetime, timedelta
from itertools import islice

import pytest
from django.core.management import call_command

from cmms.core.errors import RuleBroken, Unreadable
from cmms.core.months import months_in_words
from cmms.tabular.readers.months import MonthsReader
from equipment.models import Equipment
from tests.plant import add_machine
from tests.workorders.planning import add_plan, day, edit, open_order
from workorders.models import Plan
from workorders.recurrence import Dates
from workorders.scheduling import Schedule, wording
from workorders.scheduling.gauges import Gauge
from workorders.scheduling.schedule import Past

SUMMER, WINTER = [4, 5, 6, 7, 8, 9], [11, 12, 1, 2]
MONTHLY = {"every": 1, "unit": "month"}


def noon(text):
    return datetime.fromisoformat(text).replace(hour=12, tzinfo=UTC)


class TenADay(Gauge):
    def __init__(self, since, now):
        self.since, self.known_at, self.daily_rate = since, now, 10
        self.known = self.recorded(now)

    def recorded(self, at):
        return 10 * (at - self.since) / timedelta(1)

    def reached(self, use):
        return self.since + timedelta(use / 10)


def schedule(starts, now, made=None, renewed=None, **rule):
    plan = Plan(equipment_id=1, starts_on=noon(starts).date(), created_at=noon(made or starts), **rule)
    gauge = TenADay(noon(starts), noon(now)) if plan.every_use else None
    machine = Equipment(pk=1, equipment_type_id=1)
    return Schedule(plan, machine, noon(now), Past(), None, gauge, None, renewed and noon(renewed))


def dates(found, count, since=None):
    return " ".join(map(str, islice(found.dates(since), count)))


@pytest.mark.parametrize("months", [SUMMER, WINTER, [2], [1, 7]])
@pytest.mark.parametrize(("every", "unit"), [(1, "day"), (3, "week"), (100, "day"), (5, "month")])
def test_a_fixed_series_is_the_whole_one_without_its_dates_of_rest(months, every, unit):
    whole = map(Dates(date(2040, 1, 31), every, unit).nth, range(3000))
    wanted = [on for on in whole if on.month in months]
    rule = {"every": every, "unit": unit, "months": months}
    ahead, since = schedule("2040-01-31", "2040-01-01", **rule), date(2043, 10, 9)
    assert list(islice(ahead.dates(), 12)) == wanted[:12]
    assert next(ahead.dates(since)) == next(on for on in wanted if on >= since)

    late = schedule("2040-01-31", str(wanted[9]), made=str(wanted[9]), **rule).next_due
    assert (late.on, late.missed) == (wanted[0], 9)


@pytest.mark.parametrize("timing", ["floating", "renewal"])
def test_a_date_that_floats_into_the_rest_waits_for_the_opening(timing):
    found = schedule("2040-01-20", "2040-01-02", timing=timing, months=WINTER, **MONTHLY)
    assert dates(found, 5) == "2040-01-20 2040-02-20 2040-11-01 2040-12-01 2041-01-01"


def test_a_renewal_in_the_rest_restarts_the_count():
    found = schedule("2040-01-01", "2040-03-21", renewed="2040-03-20", timing="renewal", months=SUMMER, **MONTHLY)
    assert dates(found, 1) == "2040-04-20"


@pytest.mark.parametrize("timing", ["fixed", "floating"])
def test_use_in_the_rest_calls_for_one_order_at_the_opening(timing):
    rule = {"every_use": 300, "counter": "operating-hours", "timing": timing, "months": SUMMER}
    resting, opened = (schedule("2040-10-05", now, **rule) for now in ("2041-02-01", "2041-04-01"))
    assert (resting.wants_order, dates(resting, 1)) == (False, "2041-04-01")
    assert (opened.wants_order, opened.next_due.on, opened.next_due.missed) == (True, date(2041, 4, 1), 0)
    assert {on.month for on in islice(resting.dates(), 30)} == set(SUMMER)


def test_dates_that_had_no_order_before_the_rest_are_missed_and_not_overdue():
    for now in ("2040-12-01", "2041-04-02", "2041-04-15"):
        due = schedule("2040-08-15", now, made="2040-11-01", months=SUMMER, **MONTHLY).next_due
        assert (due.on, due.missed) == (date(2041, 4, 15), 2)


@pytest.mark.django_db(transaction=True)
def test_an_untouched_order_is_withdrawn_when_its_month_becomes_one_of_rest():
    plan = add_plan(add_machine("P-1"), every=1, unit="day")
    assert open_order(plan).due_on == day(0)
    edit(plan, months=[day(100).month])
    assert open_order(plan) is None


def test_a_series_that_never_meets_its_season_is_refused(pump):
    with pytest.raises(RuleBroken, match=r"No date .* \(April to September\)") as refusal:
        add_plan(pump, starts_on=date(2040, 1, 5), every=1, unit="year", months=SUMMER)
    assert refusal.value.field == "months"


def test_the_api_takes_months_and_says_them(api, pump):
    fields = {"code": "PM", "name": "Grit", "equipment": "P-1", "starts_on": "2040-01-01", **MONTHLY}
    for wrong in ([0], [13], ["x"], "4", [[4]], None):
        assert list(api.post("/api/v1/plans/", fields | {"months": wrong}, format="json").json()) == ["months"]
    made = api.post("/api/v1/plans/", fields | {"months": [*WINTER, 1]}, format="json").json()
    assert made["months"] == [1, 2, 11, 12]
    assert made["rule"].startswith("Every month in season (November to February), on fixed dates")


def test_a_season_comes_back_from_its_export(pump, tmp_path):
    plan, path = add_plan(pump, starts=9, months=WINTER, **MONTHLY), tmp_path / "plans.csv"
    call_command("export", "plans", "--output", str(path))
    assert "1; 2; 11; 12" in path.read_text()
    edit(plan, months=[])
    call_command("import", "plans", str(path))
    assert Plan.objects.get().months == [1, 2, 11, 12]


def test_months_in_words():
    assert months_in_words([1, 5, 7, 8, 12]) == "May, July to August, December to January"
    assert wording.how_often(Plan(months=list(range(1, 13)), **MONTHLY)) == "Every month"


@pytest.mark.parametrize("cell", ["11; 12; 1; 2", "11-2", "Nov - Feb", "November to February", "noi, dec., ian-feb"])
def test_a_file_may_write_months_in_several_ways(cell):
    assert MonthsReader().read(cell, "") == [1, 2, 11, 12]


@pytest.mark.parametrize("cell", ["13", "summer", "1-2-3", 4.5, date(2040, 4, 9)])
def test_a_cell_that_is_no_months_is_refused(cell):
    with pytest.raises(Unreadable):
        MonthsReader().read(cell, "")
