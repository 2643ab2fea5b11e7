import pytest
from django.utils import timezone

from reliability.assessments.months import month_of
from reliability.dashboard.outlook import year_ahead
from reliability.dashboard.selection import Selection
from reliability.dashboard.spending import Spending, by_place, ranking
from tests.plant import START, add_location, add_machine, add_part, advise, hours_now, report
from tests.stores import move
from tests.workshop import add_order


@pytest.fixture
def january(admin):
    return Selection(admin, month_of(START.date()), month_of(START.date()))


@pytest.fixture
def ahead(admin):
    now = month_of(timezone.localdate())
    return lambda: year_ahead(Selection(admin, now, now))


def test_material_is_parts_and_the_rest_of_a_failures_cost_is_other(january, pump):
    add_order(pump, kind="systematic", completed_at=50, material_cost=20, other_cost=300)
    report(pump, 100, 101, cost=4000)

    spent = Spending(january).by_purpose

    assert (spent["parts"], spent["other"]) == (20, 4300)


def test_a_period_has_only_its_own_costs_and_the_life_cycle_has_all(january, pump):
    report(pump, 100, 101, cost=10)
    report(pump, 1000, 1001, cost=200)

    assert [Spending(january, ever=ever).by_machine[pump.pk] for ever in (False, True)] == [10, 210]


def test_a_rankings_total_includes_what_is_not_shown():
    found = ranking({n: n for n in range(1, 21)}, lambda n: (str(n), ""))

    assert (found.top[0].amount, found.total) == (20, 210)


def test_costs_add_up_to_the_section_and_the_line(db):
    section = add_location("SECTION", add_location("SITE"))
    first, second = add_location("L1", section), add_location("L2", section)

    rankings = by_place({1: 10, 2: 200}, {1: add_location("BAY", first).pk, 2: second.pk})

    assert [{share.code: share.amount for share in found.top} for found in rankings] == [
        {"SECTION": 210},
        {"L1": 10, "L2": 200},
    ]


def test_planned_work_will_cost_what_it_did_in_the_last_twelve_months(ahead):
    machine = add_machine()
    for kind, days_ago, cost in [("systematic", 60, 10), ("corrective", 60, 200), ("systematic", 430, 3000)]:
        add_order(machine, kind=kind, completed_at=hours_now() - 24 * days_ago, other_cost=cost)

    assert ahead().planned_cost == 10


def test_parts_will_cost_a_years_demand_at_their_price(ahead):
    part = add_part(unit_cost=7, lead_time_days=73, shortage_cost=90)
    move("receipt", part, 9, 5)
    move("issue", part, 4)
    in_a_lead_time = advise(part).mean_demand

    assert ahead().parts_cost == pytest.approx(5 * in_a_lead_time * 7)
    assert in_a_lead_time > 0
