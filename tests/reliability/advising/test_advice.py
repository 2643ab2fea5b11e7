from datetime import timedelta
from decimal import Decimal

import numpy as np
import pytest
from django.urls import reverse
from django.utils import timezone

from benchmarks.advice import scenarios
from benchmarks.advice.scoring import score
from benchmarks.advice.stock import score_stock
from cmms.core.display import number, rough_money
from equipment.models import Equipment
from reliability import engine
from reliability.advising import decisions, sentences
from reliability.models import Advice, Assumptions, Decision
from reliability.pipeline.worker import refresh_stale
from tests import plant
from tests.samples import linked, store
from tests.workshop import add_order, carry_out, fresh
from workorders.models import Plan

RANKS = np.random.default_rng(4).permutation((np.arange(30) + 0.5) / 30)


def lives(shape):
    return 1000 * (-np.log1p(-RANKS)) ** (1 / shape)


@pytest.fixture
def seal(db):
    return plant.add_component("SEAL")


@pytest.fixture
def fail(seal):
    """A running machine whose repairs cost 100 and stop it for four hours at 100."""

    def add(shape, *, cost=100, downtime_cost=100, repair_hours=0):
        ends = plant.hours_now() - 50 - np.cumsum(lives(shape) + 4)
        machine = plant.add_machine(commissioned=ends[-1] - 900, downtime_cost=downtime_cost)
        for end in ends[:-1]:
            plant.report(machine, end, end + 4, component=seal, cost=cost, repair_hours=repair_hours)
        return machine

    return add


def advice(**about):
    refresh_stale()
    return Advice.objects.exclude(kind="stock").get(**about)


def add_plan(seal, **fields):
    plan = Plan(code="OLD", name="Old", equipment_type=plant.add_type(), component=seal, **fields)
    return store(linked(plan, renews=[seal]))


def test_wear_out_gets_an_age_near_the_true_optimum_with_a_range(fail):
    fail(2.5)

    found = advice()

    costs = found.basis["costs"]
    assert (found.proposal, found.status, found.amount) == ("replace", "open", pytest.approx(493, rel=0.08))
    assert (costs["preventive"]["origin"], costs["corrective"]["amount"]) == ("estimated", pytest.approx(500))
    assert found.saving_low < 8760 * 100 * (0.0056353 - 0.0034620) < found.saving_high


def test_planned_orders_give_the_preventive_cost_and_a_statement_overrides_them(fail, seal):
    now, machine = plant.hours_now(), fail(2.5)
    order = add_order(
        machine, kind="systematic", renews=[seal], other_cost=60, stopped_at=now - 3, restarted_at=now - 2
    )
    carry_out(order)
    assert advice().basis["costs"]["preventive"] == {"amount": pytest.approx(160), "origin": "records", "jobs": 1}

    store(Assumptions(equipment_type=machine.equipment_type, component=seal, preventive_cost=Decimal(490)))

    assert advice().proposal == "run-to-failure"


def test_a_missing_cost_says_what_to_enter(api, fail):
    fail(2.5, cost=None, downtime_cost=None)

    shown = api.get(f"/api/v1/advice/{advice().pk}/").json()

    assert (shown["proposal"], shown["yearly_saving"]) == ("enter", None)
    assert "Enter the cost of a planned replacement" in shown["missing"][0]


def test_applying_makes_a_plan_once_and_the_advice_then_keeps_it(api, fail, seal):
    fail(2.5)
    found = advice()
    assert not Plan.objects.exists()

    answers = [api.post(f"/api/v1/advice/{found.pk}/apply/", {}).status_code for _ in range(2)]

    plan = Plan.objects.get()
    assert (answers, plan.every_use, plan.timing, list(plan.renews.all())) == (
        [200, 409],
        found.amount,
        "renewal",
        [seal],
    )
    assert plan.history.get().history_change_reason.startswith("Advice applied: Replace at an age of")
    assert (advice().proposal, list(Decision.objects.get().plans.all())) == ("keep", [plan])


def test_a_plan_on_random_failures_is_waste_and_is_paused(fail, seal):
    store(Assumptions(equipment_type=fail(1).equipment_type, component=seal, preventive_cost=Decimal(300)))
    plan = add_plan(seal, every=3, unit="month")

    found = advice()
    decisions.apply(found, by=None)

    assert (found.proposal, found.yearly_saving) == ("stop", pytest.approx(1200, rel=0.2))
    assert (fresh(plan).is_active, advice().proposal) == (False, "run-to-failure")


def test_an_interval_far_too_short_is_lengthened_in_the_same_plan(fail, seal):
    fail(2.5)
    plan = add_plan(seal, every=2, unit="day")

    decisions.apply(advice(), by=None)

    assert (Plan.objects.get(), fresh(plan).every, fresh(plan).every_use > 400) == (plan, None, True)


def test_safety_sets_the_interval_without_any_cost(fail, seal):
    kind = fail(2.5, cost=None, downtime_cost=None).equipment_type
    store(Assumptions(equipment_type=kind, component=seal, required_reliability=Decimal("0.99")))

    found = advice()

    assert (found.is_pressing, found.status) == (True, "open")
    assert sentences.headline(found).endswith("a reliability of 99\N{NO-BREAK SPACE}%.")
    assert engine.Weibull(found.shape, found.scale).reliability(found.amount) == pytest.approx(0.99, abs=0.0005)


def test_safety_that_costs_more_is_not_worded_as_a_saving(fail, seal, pages):
    kind = fail(2.5).equipment_type
    store(Assumptions(equipment_type=kind, component=seal, required_reliability=Decimal("0.9999")))

    found = advice()
    inbox, page = (pages.get(url).text for url in (reverse("inbox"), found.get_absolute_url()))

    assert found.saving_high < 0
    assert f"It may cost {number(-found.saving_high)} to {rough_money(-found.saving_low)} more a year." in inbox
    assert ("Extra cost a year" in page, "Saving a year" in page) == (True, False)


def test_cheap_inspections_become_a_shrinking_sequence(fail, seal):
    store(Assumptions(equipment_type=fail(2.5).equipment_type, component=seal, inspection_cost=Decimal(5)))

    decisions.apply(advice(kind="inspection"), by=None)

    plan = Plan.objects.get()
    gaps = np.diff([0, *map(float, plan.ages.split(","))])
    assert (plan.kind, plan.timing, advice().proposal) == ("inspection", "renewal", "keep")
    assert gaps[0] > gaps[1] > gaps[5]


def test_a_dismissal_holds_until_the_evidence_changes_materially(api, fail, seal):
    machine = fail(2.5)
    url = f"/api/v1/advice/{advice().pk}/dismiss/"
    assert api.post(url, {}).status_code == 400

    api.post(url, {"reason": "No stop is possible"})
    plant.report(machine, plant.hours_now() - 9, plant.hours_now() - 5, component=seal, cost=100)
    assert advice().status == "dismissed"

    machine.downtime_cost = 900
    store(machine)
    assert advice().status == "open"


def test_a_storekeeper_decides_on_stock_alone(api_as, fail):
    machine, part = fail(2.5), plant.add_part(unit_cost=40, lead_time_days=30, shortage_cost=900)
    plant.fit(part, machine, plant.hours_now() - 900, plant.hours_now() - 400)
    plant.fit(part, machine, plant.hours_now() - 400)
    policy, api = advice(part=None), api_as(plant.add_user("storekeeper"))
    stock = Advice.objects.get(kind="stock")

    answers = [api.post(f"/api/v1/advice/{piece.pk}/apply/", {}).status_code for piece in (policy, stock)]

    assert (answers, fresh(part).minimum) == ([409, 200], stock.amount)


def test_a_part_speaks_for_its_component_and_its_plan_adds_to_demand(fail, seal):
    machine, part = fail(2.5), plant.add_part(unit_cost=40, lead_time_days=60, shortage_cost=900)
    ends = sorted((failure.occurred_at - plant.START) / timedelta(hours=1) for failure in machine.failures.all())
    for fitted, removed in zip(ends, [*ends[1:], None], strict=True):
        plant.fit(part, machine, fitted + 4, removed)
    # A machine that is to retire is still in service.
    Equipment.objects.update(retired_at=timezone.now() + timedelta(days=3650))
    before = plant.advise(part).mean_demand

    decisions.apply(advice(part=part), by=None)

    assert (advice(component=seal).proposal, Plan.objects.get().part, Plan.objects.get().component) == (
        "see-part",
        part,
        seal,
    )
    assert plant.advise(part).mean_demand > 1.5 * before


def test_applied_advice_shows_what_was_seen_against_its_prediction(api, pages, fail):
    fail(2.5)
    decisions.apply(found := advice(), by=None)
    Decision.objects.update(created_at=timezone.now() - timedelta(days=365))
    decision = Decision.objects.get()

    figures = api.get(f"/api/v1/decisions/{decision.pk}/follow-up/").json()["figures"]

    seen = found.equipment_type.equipment.get().failures.filter(occurred_at__gte=decision.created_at).count()
    assert (figures["failures"]["seen"], figures["cost"]["seen"]) == (seen, pytest.approx(500 * seen))
    assert figures["failures"]["predicted"] == pytest.approx(found.basis["proposed"]["failures"], rel=0.02)
    assert "Under the former policy" in pages.get(decision.get_absolute_url()).text


def test_the_inbox_ranks_by_saving_and_each_page_shows_its_evidence(pages, fail):
    machine, part = fail(2.5), plant.add_part(unit_cost=40, lead_time_days=30, shortage_cost=9)
    plant.fit(part, machine, plant.hours_now() - 900, plant.hours_now() - 400)
    plant.fit(part, machine, plant.hours_now() - 400)
    refresh_stale()

    rows = pages.get("/inbox/").context["rows"]

    assert [row["advice"].kind for row in rows] == ["interval", "stock"]
    assert all(pages.get(row["advice"].get_absolute_url()).context["panels"][0][1]["report"].charts for row in rows)


@pytest.mark.one_database
def test_the_advice_is_near_the_truth_in_simulated_plants(db):
    stated, seen = score_stock(30)

    assert score(scenarios.CLEAN[0], 20).advised < 0.015
    assert stated == pytest.approx(seen, abs=0.05)
