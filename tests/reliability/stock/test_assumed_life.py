import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from cmms.core.errors import RuleBroken
from equipment.services import machines
from inventory.models import ListedPart
from inventory.services.parts import listed_parts
from reliability.models import Advice, Assumptions
from reliability.pipeline.worker import recompute
from tests import plant
from tests.samples import store
from tests.stores import move

pytestmark = pytest.mark.django_db

COSTS = {"unit_cost": 4000, "lead_time_days": 90, "shortage_cost": 60_000}
LEAD_HOURS = 90 * 24


def listed(code="COUPLER", mean_life=None, shape=None):
    """A part of which each pump takes two."""
    part = plant.add_part(code, **COSTS)
    store(ListedPart(equipment_type=plant.add_type(), part=part, quantity=2))
    if mean_life:
        store(Assumptions(part=part, mean_life=mean_life, shape=shape))
    return part


def test_a_listed_part_asks_for_a_life_once_a_machine_runs():
    part = listed()
    plant.add_machine("OLD", retired=5000)
    assert plant.advise(part).missing == ["no-failure"]

    plant.add_machine()

    assert (plant.advise(part).missing, plant.advise(part).units_listed) == (["assumed-life"], 2)


def test_the_life_is_entered_on_the_parts_page(pump, pages):
    part = listed()
    address = f"/stock-recommendations/{plant.advise(part).pk}/assume-life/"
    assert f'action="{address}' in pages.get(part.get_absolute_url()).text

    pages.post(address, {"mean_life": "40000"})

    assert plant.advise(part).level > 0
    assert "rests on an assumed mean life of 40,000" in pages.get(part.get_absolute_url()).text
    advice = Advice.objects.get(kind="stock")
    assert (advice.warning_codes, advice.is_estimated) == (["assumed-life"], False)


def test_running_without_a_failure_lengthens_the_assumed_life(pump, api):
    advice = plant.advise(listed(mean_life=40_000))

    row = api.get(f"/api/v1/stock-recommendations/{advice.pk}/").json()

    assert (row["basis"], row["is_assumed"], row["assumed_life"]) == ("assumed-life", True, 40_000)
    assert row["mean_demand"] == pytest.approx(2 * LEAD_HOURS / (40_000 + 2 * 10_000 / 2))


def test_a_fitted_unit_is_not_counted_again_from_the_list(pump):
    part = listed(mean_life=40_000)
    before = plant.advise(part).mean_demand

    plant.fit(part, pump, 0)

    advice = plant.advise(part)
    assert (advice.units_fitted, advice.units_listed, advice.mean_demand) == (1, 1, pytest.approx(before))


def test_a_machine_that_counts_distance_is_taken_in_hours(pump):
    plant.add_meter(pump, [(0, 0), (10_000, 300_000)], unit="km")
    part = listed(mean_life=40_000)
    plant.fit(part, pump, 0)

    assert plant.advise(part).mean_demand == pytest.approx(2 * LEAD_HOURS / 50_000)


def test_young_units_that_wear_out_need_less(pump):
    wearing, random = listed("WEARS", 40_000, shape=3), listed("RANDOM", 40_000)

    assert 0 < plant.advise(wearing).mean_demand < plant.advise(random).mean_demand / 3
    assert "pin-lost" not in plant.assess(wearing).warning_codes


def test_real_demand_takes_over(pump, api):
    issued, failed = listed("ISSUED", 40_000), listed("FAILED", 40_000)
    move("receipt", issued, 1, 4000)
    move("issue", issued, 1)
    plant.fit(failed, pump, 0, 9000)

    assert [plant.advise(part).basis for part in (issued, failed)] == ["consumption", "failure-rate"]
    route = f"/api/v1/stock-recommendations/{plant.advise(issued).pk}/assume-life/"
    assert api.post(route, {"mean_life": 5}).status_code == 409


def test_the_level_follows_the_machines_and_the_list(pump):
    part = listed(mean_life=40_000)
    before = plant.advise(part).mean_demand

    pump.hours_per_week = 40
    machines.save(pump, by=None)
    assert plant.advise(part).mean_demand < before / 2

    listed_parts.delete(part.listings.get(), by=None)
    assert plant.advise(part).missing == ["no-failure"]


def test_the_stock_advice_leads_to_critical_parts_without_a_level(pump, pages):
    plant.advise(listed())
    plant.advise(plant.add_part("LOOSE"))
    assert "critical machines" not in pages.get("/stock-advice/").text

    pump.criticality = "high"
    machines.save(pump, by=None)

    assert "1 part of critical machines has no level" in pages.get("/stock-advice/").text
    found = pages.get("/stock-recommendations/?is_critical=true&lacks_level=true").context["table"]
    assert [row.record.part.code for row in found.rows] == ["COUPLER"]


def test_only_a_part_has_an_assumed_life(pump):
    with pytest.raises(RuleBroken, match="only for a part"):
        store(Assumptions(equipment=pump, mean_life=1000))


def test_more_parts_take_no_more_queries(pump):
    def queries(parts):
        with CaptureQueriesContext(connection) as captured:
            recompute([f"part:{part.pk}" for part in parts])
        return len(captured)

    first, *others = [listed(f"P{n}", 40_000) for n in range(5)]

    assert queries(others) == queries([first])
