from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from equipment.models import Cause
from reliability.pipeline.worker import refresh_stale
from tests import paper
from tests.plant import add_location, add_machine, add_part, add_user, at, hours_now, report
from tests.samples import store
from tests.stores import move
from tests.workshop import add_order, add_trade, carry_out
from workorders.models import Labour, Plan

pytestmark = pytest.mark.django_db


@pytest.fixture
def overview(api):
    def get(client=api, **query):
        refresh_stale()
        return client.get("/api/v1/dashboard/", query).json()

    return get


def test_it_pools_the_machines_that_a_user_sees(overview, api_as, pages_as):
    north, south = add_location("N"), add_location("S")
    report(add_machine("N-1", until=1000, location=north), 100, 110)
    report(add_machine("S-1", until=3000, location=south), 100, 190)
    manager = add_user("manager", north)

    whole, limited = overview()["period"], overview(api_as(manager))["period"]

    assert (whole["mtbf"], whole["mttr"], whole["availability"]) == pytest.approx((1950, 50, 0.975))
    assert (limited["mtbf"], limited["mttr"]) == (990, 10)
    assert limited == overview(location="n")["period"]
    assert "S-1" not in pages_as(manager).get("/").text
    assert "location" in overview(api_as(manager), location="S")


def test_a_month_has_its_own_hours_and_stoppages(overview, pump):
    report(pump, 740, 750)
    report(pump, 900, 902)

    february = overview(month="2020-02-10")

    assert [february["period"][name] for name in ("hours_run", "stoppages", "mttr")] == [29 * 24 - 8, 1, 2]
    assert february["months"][-2]["hours_run"] == 740


def test_each_cost_counts_once_by_its_purpose(overview):
    machine, part = (
        add_machine(until=1000, downtime_cost=50, purchase_cost=9000, location=add_location("L")),
        add_part(),
    )
    report(machine, 10, 12, labour_cost=30, material_cost=70)
    repair = add_order(machine, stopped_at=100, restarted_at=104, contractor_cost=200, started_at=100)
    move("receipt", part, 5, 8, moved_at=at(0))
    move("issue", part, 1, order=repair, moved_at=at(101))
    move("issue", part, 1, equipment=machine, moved_at=at(102))
    carry_out(type(repair).objects.get(), completed_at=at(104))

    costs = overview()["costs"]

    purposes = {"labour": 30, "parts": 86, "contractors": 200, "other": 0, "storage": 0, "lost-production": 300}
    purposes["storage"] = pytest.approx(3 * 8 * 0.25 * 60 / 365)
    assert (costs["by_purpose"], costs["by_kind"]) == (purposes, {"corrective": 308, "": 8})
    assert [costs[name]["top"][0]["amount"] for name in ("by_machine", "by_section", "life_cycle")] == [616, 616, 9616]


def test_compliance_backlog_and_the_planned_share(overview):
    machine, today, trade = add_machine(), timezone.localdate(), add_trade()
    plan = store(Plan(code="P", name="Plan", equipment=machine, every=1, unit="year", starts_on=date(2090, 1, 1)))
    for due_in in (0, 1, -2):
        order = carry_out(
            add_order(
                machine,
                kind="inspection",
                plan=plan,
                due_on=today - timedelta(days=40 - due_in),
                started_at=hours_now() - 1000,
            ),
            completed_at=timezone.now() - timedelta(days=40),
        )
    store(Labour(order=order, trade=trade, hours=Decimal(130)))
    add_order(machine, kind="improvement", estimated_hours=25)
    report(machine, hours_now() - 5)

    work = overview()["work"]

    assert (work["plan_compliance"], work["backlog_weeks"], work["planned_share"]) == pytest.approx((2 / 3, 2.5, 0.75))


def test_the_year_ahead_follows_the_mtbf_and_the_cost_of_repairs(overview):
    start = hours_now() - 4380
    machine = add_machine(commissioned=start)
    for hour in (1000, 2200, 3300):
        report(machine, start + hour, cost=90)

    ahead = overview()["ahead"]

    assert (ahead["failures"], ahead["corrective_cost"]) == pytest.approx((6, 540), rel=1e-3)


def test_the_pareto_ranks_causes_and_the_report_prints_it(pages, pump):
    rare, common = Cause.objects.all()[:2]
    for hour, cause in enumerate([rare, common, common, common, None]):
        report(pump, 100 * hour, cause=cause)
    refresh_stale()

    causes = pages.get("/").context["shown"].failures[0]

    assert [(bar.label, bar.note[:3]) for bar in causes.bars] == [(common.name, "75\xa0"), (rare.name, "100")]
    assert pages.get(causes.bars[0].url).context["table"].paginator.count == 3
    assert common.name in paper.text_of(pages.get("/", {"pdf": 1, "month": "2020-01-05"}).content)


def test_it_takes_no_more_queries_on_a_larger_plant(pages):
    counts = []
    for numbers in (range(3), range(3, 8)):
        for number in numbers:
            machine = add_machine(f"P-{number}")
            report(machine, 100, 110, cause=Cause.objects.all()[number])
            report(machine, 500, ongoing=True)
        refresh_stale()
        with CaptureQueriesContext(connection) as queries:
            pages.get("/")
        counts.append(len(queries))

    assert counts[0] == counts[1]


def test_an_empty_installation_says_what_to_do_first(pages):
    assert "Add an equipment type" in pages.get("/").text
