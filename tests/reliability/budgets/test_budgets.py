from datetime import date
from decimal import Decimal

import numpy as np
import pytest
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from cmms.core.errors import RuleBroken
from equipment.models import Supplier
from inventory.models import Purchase, PurchaseLine
from inventory.services import purchasing
from reliability.budgets import year_costs
from reliability.budgets.expected_failures import likely_range
from reliability.budgets.presentation import Shown, total_of
from reliability.budgets.standings import budgets_of, heading_over, standings
from reliability.dashboard.selection import Selection
from reliability.dashboard.spending import Spending
from reliability.models import Budget
from tests.plant import add_location, add_machine, add_part, add_user, assess, at, fail_after, report
from tests.samples import store
from tests.stores import add_store, move
from tests.workshop import add_order, add_trade
from workorders.models import Labour, MaterialLine, Plan
from workorders.tasks import raise_due

# 2 July 2020, when 183 days of the year are left.
NOW = 183 * 24


@pytest.fixture(autouse=True)
def midyear(db, monkeypatch):
    monkeypatch.setattr(timezone, "now", lambda: at(NOW))


@pytest.fixture
def places():
    north = add_location("NORTH")
    return north, add_location("LINE", north), add_location("SOUTH")


def add_budget(amount=1000, year=2020, **fields):
    return store(Budget(year=year, amount=amount, **fields))


def stand(budget):
    return standings([budget], year_costs.add_up(budget.year))[0]


def test_actual_is_the_dashboards_sum_and_its_links_list_the_records(places, admin, api):
    north, line, south = places
    pump, other, part = add_machine(location=line), add_machine("P-2", location=south), add_part()
    add_order(pump, kind="systematic", completed_at=50, material_cost=20)
    add_order(pump, stopped_at=60, restarted_at=61, completed_at=62, contractor_cost=300)
    report(pump, 100, 101, cost=4000)
    report(other, 100, 101, cost=50_000)
    move("receipt", part, 5, 7)
    move("issue", part, 1, equipment=pump)

    found = stand(add_budget(location=north))

    assert found.actual == 4327 == sum(Spending(Selection(admin, 2020 * 12, 2020 * 12 + 11, north)).by_kind.values())
    assert stand(add_budget(location=north, kind="corrective")).actual == 4300
    assert stand(add_budget(year=2019)).actual == 0
    listed = [api.get(f"/api/v1{line.url}").json()["results"] for line in Shown(found).groups[0].lines]
    assert list(map(len, listed)) == [2, 1, 1]


def test_the_total_counts_nested_and_overlapping_budgets_once(places, admin):
    north, line, south = places
    report(add_machine(location=line), 100, 101, cost=400)
    for amount, location, kind in [(900, north, ""), (500, line, ""), (70, south, ""), (600, None, "corrective")]:
        add_budget(amount, location=location, kind=kind)

    total = total_of(standings(budgets_of(admin, 2020), year_costs.add_up(2020))).standing

    assert (total.amount, total.actual) == (970, 400)


def test_an_open_order_commits_each_cost_once(pump, api):
    trade, part, budget = add_trade(rate=30), add_part(unit_cost=10), add_budget()
    order = add_order(pump, kind="systematic", estimated_hours=5, contractor_cost=100)
    store(Labour(order=order, trade=trade, hours=2, worked_on=date(2020, 7, 1)))
    store(MaterialLine(order=order, part=part, quantity=6))
    move("receipt", part, 1, 10)
    move("issue", part, 1, order=order)
    purchase = store(Purchase(supplier=store(Supplier(code="S", name="S")), store=add_store()))
    store(PurchaseLine(purchase=purchase, part=part, quantity=3, price=Decimal(12)))
    store(PurchaseLine(purchase=purchase, part=add_part("FOR-STOCK"), quantity=9, price=Decimal(99)))
    purchasing.place(purchase, by=None)
    add_order(pump, kind="systematic", estimated_hours=1, due_on=date(2021, 3, 1))

    sums = stand(budget).sums

    assert (sums.booked, sums.labour, sums.purchases, sums.parts) == (100 + 60 + 10, 3 * 30, 3 * 12, 2 * 10)
    assert stand(add_budget(year=2021)).committed == 30
    assert [row["amount"] for row in api.get("/api/v1/budget-lines/?budget=2020").json()["results"]] == ["316.00"]


def test_a_plans_date_is_committed_or_forecast_and_never_both(pump):
    add_trade(rate=50)
    monthly = {"every": 1, "unit": "month", "starts_on": date(2020, 7, 2), "estimated_hours": 2}
    plan = store(Plan(code="M", name="Monthly", equipment=pump, **monthly))
    raise_due()

    found = stand(add_budget())

    assert plan.orders.count() == 1
    assert (found.committed, found.forecast) == (100, 500)
    assert stand(add_budget(year=2021)).forecast == 1200


def test_a_service_within_a_larger_one_is_not_forecast_again(pump):
    add_trade(rate=50)
    about = {"equipment": pump, "unit": "month", "starts_on": date(2020, 10, 1)}
    small = store(Plan(code="S", name="Small", every=1, estimated_hours=1, **about))
    large = Plan(code="L", name="Large", every=12, estimated_hours=8, **about)
    large.pending_links["includes"] = [small]
    store(large)

    sums = stand(add_budget()).sums

    assert (sums.plan_dates, sums.plans) == (3, (8 + 1 + 1 + 1) * 50)


def test_failures_are_forecast_for_the_days_that_are_left(pump):
    fail_after(pump, [NOW / 6] * 5, cost=300)
    yearly = assess(pump).yearly_failures

    found = stand(add_budget(amount=3500))

    assert found.forecast == pytest.approx(yearly * 183 / 365 * 300, abs=0.01) == pytest.approx(1500, abs=1)
    assert found.actual < found.low < found.expected < found.amount < found.high
    assert found.outlook == "at-risk"


def test_the_range_holds_nine_simulated_years_in_ten():
    random, count, seen = np.random.default_rng(1), 20, 40
    failures = random.poisson(random.gamma(seen, count / seen, 4000))
    years = np.array([random.exponential(300, n).sum() for n in failures])

    low, high = likely_range(count * 300, count * 2 * 300**2 + (count * 300) ** 2 / seen)

    assert np.mean((low <= years) & (years <= high)) == pytest.approx(0.9, abs=0.02)


def test_a_limited_user_sees_and_sets_only_their_own_budgets(places, api_as):
    north, line, south = places
    report(add_machine(location=line), 100, 101, cost=2000)
    for location in (None, north, south):
        add_budget(location=location)
    client = api_as(user := add_user("manager", north))

    rows = client.get("/api/v1/budget-standings/").json()["results"]

    assert [(row["budget"], row["actual"], row["outlook"]) for row in rows] == [("2020/NORTH", "2000.00", "over")]
    assert [one.budget.location for one in heading_over(user)] == [north]
    assert client.get("/api/v1/budget-lines/?budget=2020").status_code == 400
    assert client.post("/api/v1/budgets/", {"year": 2021, "amount": 5}, format="json").status_code == 400


def test_a_second_budget_for_the_same_thing_is_refused():
    add_budget()

    with pytest.raises(RuleBroken, match="There is a budget for"):
        add_budget(code="OTHER")


def test_a_revised_file_changes_the_amounts(places, tmp_path):
    for amount in (100, 250):
        (tmp_path / "b.csv").write_text(f"Year,Site,Kind,Budget\n2020,NORTH,corrective,{amount}\n2020,all,all,900\n")
        call_command("import", "budgets", str(tmp_path / "b.csv"))

    assert dict(Budget.objects.values_list("code", "amount")) == {"2020/NORTH/corrective": 250, "2020": 900}


def test_a_large_plants_page_reads_what_the_worker_stored(
    places, pages, monkeypatch, django_capture_on_commit_callbacks
):
    monkeypatch.setattr(year_costs, "LIVE_MACHINES", 0)
    report(add_machine(location=places[1]), 100, 101, cost=1400)
    add_budget()
    with django_capture_on_commit_callbacks(execute=True):
        assert "being computed" in pages.get("/budget-standings/").text

    with CaptureQueriesContext(connection) as one:
        assert "Whole plant has spent its 1,000" in pages.get("/budget-standings/").text
    queries = [query["sql"] for query in one]
    for place in places:
        add_budget(location=place)
    with CaptureQueriesContext(connection) as many:
        assert "3 budgets of 4 are heading over" in pages.get("/budget-standings/").text

    assert len(many) <= len(queries)
    assert not any("equipment_failure" in query for query in queries)
    assert b"2020/LINE,2020,LINE,,1000" in b"".join(pages.get("/budget-standings/?export=csv"))

    report(add_machine("P-2", location=places[2]), 100, 101, cost=1100)
    monkeypatch.setattr(timezone, "now", lambda: at(NOW + 0.5))
    monkeypatch.setattr("reliability.views.budgets.PAGE_SIZE", 3)
    with django_capture_on_commit_callbacks(execute=True):
        heading_over(add_user("manager"))
    with django_capture_on_commit_callbacks(execute=True):
        assert "3 budgets of 4" in pages.get("/budget-standings/").text, "The dashboard asks for no new figures."
    last = pages.get("/budget-standings/?page=2")
    assert ("4 budgets of 4" in last.text, len(last.context["rows"])) == (True, 1)
